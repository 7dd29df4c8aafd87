#include "server/planet/gas_giant/glow.h"

#include <cmath>
#include <glm/trigonometric.hpp>

#include "server/planet/gas_giant/units.h"
#include "server/planet/sphere.h"
#include "server/recipe/color.h"

namespace gasworks::gas_giant {

bool Glows(const v1::GasGiant& giant) {
  const v1::Glow& glow = giant.glow();
  return glow.aurora() > 0 || glow.lightning() > 0 || glow.heat() > 0;
}

gpu::Uniforms GlowUniforms(const Flow& flow, double step) {
  constexpr double kAuroraCellsPerStep = 0.02;
  const v1::Glow& glow = flow.Giant().glow();
  const auto light = [](const std::string& color, double brightness) {
    return ToRgb(color) * static_cast<float>(brightness);
  };
  const double magnetic_longitude = flow.Random()["magnetic_pole"].Uniform(0, 2 * kPi);
  // Each step has flashes of its own, and a loop repeats them.
  const int64_t interval = IntervalBefore(step);
  const double steps_into_interval =
      std::ceil(step) - static_cast<double>(interval * kIntervalSteps);
  const glm::vec3 flashes =
      glm::floor(flow.CloudOffset("lightning", interval)) + static_cast<float>(steps_into_interval);
  return {{"auroraLight", light(glow.aurora_color(), glow.aurora())},
          {"auroraRadius", glm::radians(glow.aurora_radius())},
          {"auroraOffset", flow.DriftingOffset("aurora", step, kAuroraCellsPerStep)},
          {"magneticAxis",
           glm::vec3(Direction(glm::radians(90 - glow.magnetic_tilt()), magnetic_longitude))},
          {"lightning", glow.lightning()},
          {"flashOffset", flashes},
          {"heatLight", light(glow.heat_color(), glow.heat())}};
}

}  // namespace gasworks::gas_giant
