#include "client/package/look.h"

#include <algorithm>
#include <numbers>
#include <utility>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "proto/reflection/lighting_uniforms.h"

namespace gasworks::packaging {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

// Further shears the cloud out of shape, and nearer makes it shimmer in place.
constexpr double kFlowReachDegrees = 12;
// A quicker cycle would show as a flicker.
constexpr double kShortestCycleSeconds = 6;

// 0 if the planet lacks the map, or the map the scale.
double ScaleOf(const Export& maps, const std::string& map, const std::string& scale) {
  for (const ExportedFile& file : maps.files) {
    if (file.header.map() == map && file.header.scales().contains(scale))
      return file.header.scales().at(scale);
  }
  return 0;
}

}  // namespace

Look::Look(const Export& maps)
    : recipe(maps.recipe),
      lighting(maps.lighting.value_or(v1::Lighting())),
      tilt(kRadiansPerDegree * recipe.body().tilt()),
      center_longitude(kRadiansPerDegree * maps.output.center_longitude()),
      map_height(maps.output.height()),
      height_km(ScaleOf(maps, "height", "height_km")),
      sea_level(ScaleOf(maps, "height", "sea_level")),
      ring_inner(ScaleOf(maps, "rings", "inner_radius")),
      ring_outer(ScaleOf(maps, "rings", "outer_radius")),
      cloud_drift(kRadiansPerDegree * recipe.cloud_layer().wind()) {
  for (const ExportedFile& file : maps.files) drawn.insert(file.header.map());
  if (const double fastest = ScaleOf(maps, "flow", "flow_degrees_per_step"); fastest > 0) {
    flow_reach = kRadiansPerDegree * kFlowReachDegrees;
    flow_cycle_steps = kFlowReachDegrees / fastest;
    steps_per_second = std::min(steps_per_second, flow_cycle_steps / kShortestCycleSeconds);
  }
}

std::map<std::string, std::vector<double>> Look::Uniforms() const {
  std::map<std::string, std::vector<double>> uniforms = LightingUniforms(lighting);
  // A shader must not read a map that the package lacks.
  for (const auto& [name, map] : {std::pair{"shadowHeight", "height"},
                                  {"glintStrength", "specular"},
                                  {"nightLights", "emission"}}) {
    if (!drawn.contains(map)) uniforms[name] = {0};
  }
  uniforms.insert(
      {{"centerLongitude", {center_longitude}},
       {"mapHeight", {map_height}},
       {"relief", {drawn.contains("normal") ? 1.0 : 0.0}},
       {"seaLevel", {sea_level}},
       // On a world with ground, the wind moves only the clouds.
       {"surfaceFlow", {HasGround() ? 0 : flow_reach}},
       {"cloudFlow", {HasGround() ? flow_reach : 0}},
       {"flowDrift",
        {HasGround() && flow_reach > 0 ? cloud_drift * flow_cycle_steps / flow_reach : 0}},
       {"cloudOpacity", {drawn.contains("clouds") ? 1.0 : 0.0}},
       {"ringInner", {ring_inner}},
       {"ringOuter", {ring_outer}}});
  return uniforms;
}

double Look::Reach() const { return std::max({1.0, lighting.air_radius(), ring_outer}); }

std::string Number(double value) {
  // Adding 0 takes the sign from -0.
  std::string text = absl::StrFormat("%.10f", value + 0.0);
  return text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
}

std::string Numbers(const std::vector<double>& values, const char* separator) {
  return absl::StrJoin(values, separator,
                       [](std::string* out, double value) { *out += Number(value); });
}

}  // namespace gasworks::packaging
