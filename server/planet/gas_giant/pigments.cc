#include "server/planet/gas_giant/pigments.h"

#include <glm/trigonometric.hpp>
#include <utility>

#include "server/planet/gas_giant/glow.h"
#include "server/planet/gas_giant/poles.h"
#include "server/planet/gas_giant/units.h"
#include "server/recipe/color.h"

namespace gasworks::gas_giant {

Pigments::Pigments(const Flow& flow, const std::optional<SourceCube>& source, int side,
                   gpu::Storage& storage, gpu::Commands& commands)
    : flow_(flow),
      zone_colors_(storage.Declare(gpu::Table(gpu::Format::kRgba32F, kZoneTableSize))),
      bodies_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side))),
      stains_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side / 2))) {
  if (source) {
    source_ = storage.Declare(gpu::Cube(gpu::Format::kSrgba8, source->side));
    commands.Add(gpu::UploadOf(source_, source->texels));
  }
  Update(commands);
}

void Pigments::Update(gpu::Commands& commands) {
  commands.Add(gpu::UploadOf(zone_colors_, flow_.Jets().ColorTable()));
  drawn_step_.reset();
}

void Pigments::Draw(double step, gpu::Commands& commands, const BodyShader& body) {
  if (std::exchange(drawn_step_, step) == step) return;
  const auto bodies = flow_.StormPatches(step, 0, [](const Vortex& v) { return v.opacity > 0; });
  const auto leaks = flow_.StormPatches(step, 0, [](const Vortex& v) { return v.outflow > 0; });
  gpu::Uniforms deck = gpu::Merged({{"zoneColors", zone_colors_}}, body.uniforms);
  if (source_ != nullptr) deck["sourcePicture"] = source_;
  commands.Add(gpu::Clear{bodies_});
  DrawPolygons(flow_.Giant(), "gas_giant/pigments/polygon_cap.frag", bodies_, commands);
  commands.Add(
      gpu::DrawPatches{{{body.file}, {{"PICTURE", source_ != nullptr}}}, bodies_, deck, bodies});
  commands.Add(gpu::Clear{stains_});
  commands.Add(gpu::DrawPatches{{{"gas_giant/pigments/storm_stain.frag"}}, stains_, {}, leaks});
}

std::map<std::string, int> Pigments::Defines() const {
  return {{"PICTURE", source_ != nullptr}, {"GLOW", Glows(flow_.Giant())}};
}

gpu::Uniforms Pigments::Uniforms(double step) const {
  constexpr double kShadeCellsPerStep = 0.0008;
  const v1::Clouds& clouds = flow_.Giant().clouds();
  gpu::Uniforms uniforms = {
      {"zoneColors", zone_colors_},
      {"stormBodies", bodies_},
      {"stormStains", stains_},
      {"contrast", clouds.contrast()},
      {"shades", clouds.shades()},
      {"shadeOffset", flow_.DriftingOffset("shades", step, kShadeCellsPerStep)},
      {"highColor", ToRgb(clouds.high_color())},
      {"deepColor", ToRgb(clouds.deep_color())},
      {"haze", glm::vec4(ToRgb(clouds.haze_color()), clouds.haze())},
      {"hazeStart", std::sin(glm::radians(clouds.haze_latitude()))},
  };
  if (source_ != nullptr) uniforms["sourcePicture"] = source_;
  if (Glows(flow_.Giant())) gpu::AddAll(uniforms, GlowUniforms(flow_, step));
  return uniforms;
}

}  // namespace gasworks::gas_giant
