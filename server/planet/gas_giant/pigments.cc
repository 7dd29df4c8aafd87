#include "server/planet/gas_giant/pigments.h"

#include <glm/trigonometric.hpp>
#include <utility>

#include "server/planet/gas_giant/glow.h"
#include "server/planet/gas_giant/poles.h"
#include "server/planet/gas_giant/units.h"
#include "server/recipe/color.h"
#include "shaders/gas_giant/flow/storm.h"

namespace gasworks::gas_giant {
namespace {

// Patches of filaments, wakes, cyclones and the largest ovals.
bool HasRibbons(const Vortex& vortex) {
  if (vortex.filaments == 0 || vortex.core != 0) return false;
  return vortex.hold < 1 || vortex.arms > 0 || vortex.half_height > kLeastGreatOval;
}

}  // namespace

Pigments::Pigments(const Flow& flow, const std::optional<SourceCube>& source, int side,
                   gpu::Storage& storage, gpu::Commands& commands)
    : flow_(flow),
      storage_(storage),
      zone_colors_(storage.Declare(gpu::Table(gpu::Format::kRgba32F, kZoneTableSize))),
      bodies_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side))),
      stains_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side / 2))) {
  if (IsLayered(flow.Giant())) {
    fine_.textures = storage.Declare(bodies_->Shape());
    fine_.ribbons = storage.Declare(bodies_->Shape());
  }
  if (source) {
    source_ = storage.Declare(gpu::Cube(gpu::Format::kSrgba8, source->side));
    commands.Add(gpu::UploadOf(source_, source->texels));
  }
  Update(/*new_wind=*/true, commands);
}

void Pigments::Update(bool new_wind, gpu::Commands& commands) {
  commands.Add(gpu::UploadOf(zone_colors_, flow_.Jets().ColorTable()));
  drawn_step_.reset();
  if (new_wind) fine_.drawn_step = coarse_.drawn_step = std::nullopt;
}

void Pigments::Draw(double step, gpu::Commands& commands, bool coarse) {
  if (std::exchange(drawn_step_, step) != step) DrawColors(step, commands);
  if (!Layered()) return;
  if (coarse && coarse_.textures == nullptr)
    coarse_ = {storage_.Declare(stains_->Shape()), storage_.Declare(stains_->Shape())};
  Forms& forms = coarse ? coarse_ : fine_;
  if (std::exchange(forms.drawn_step, step) != step) DrawForms(step, forms, commands);
}

void Pigments::DrawColors(double step, gpu::Commands& commands) {
  const auto bodies = flow_.StormPatches(step, 0, [](const Vortex& v) { return v.opacity > 0; });
  const auto leaks = flow_.StormPatches(step, 0, [](const Vortex& v) { return v.outflow > 0; });
  gpu::Uniforms deck = {{"zoneColors", zone_colors_}};
  if (Layered()) deck["deckRelief"] = flow_.Giant().decks().relief();
  if (source_ != nullptr) deck["sourcePicture"] = source_;
  commands.Add(gpu::Clear{bodies_});
  DrawPolygons(flow_.Giant(), "gas_giant/pigments/polygon_cap.frag", bodies_, commands);
  const char* body =
      Layered() ? "gas_giant/layered/storm_body.frag" : "gas_giant/pigments/storm_body.frag";
  commands.Add(
      gpu::DrawPatches{{{body}, {{"PICTURE", source_ != nullptr}}}, bodies_, deck, bodies});
  commands.Add(gpu::Clear{stains_});
  commands.Add(gpu::DrawPatches{{{"gas_giant/pigments/storm_stain.frag"}}, stains_, {}, leaks});
}

void Pigments::DrawForms(double step, const Forms& forms, gpu::Commands& commands) {
  commands.Add(gpu::Clear{forms.textures});
  commands.Add(gpu::DrawPatches{{{"gas_giant/layered/storm_texture.frag"}},
                                forms.textures,
                                {},
                                flow_.StormPatches(step, 0, nullptr)});
  commands.Add(gpu::Clear{forms.ribbons});
  // Ribbons are read where the gas was an interval ago, so that the flow stretches them.
  const auto ribbons = flow_.StormPatches(step - kIntervalSteps, 0, HasRibbons);
  commands.Add(
      gpu::DrawPatches{{{"gas_giant/layered/storm_ribbons.frag"}}, forms.ribbons, {}, ribbons});
}

std::map<std::string, int> Pigments::Defines() const {
  return {{"PICTURE", source_ != nullptr},
          {"LAYERED", Layered()},
          {"ENHANCED", flow_.Giant().decks().enhancement() > 0},
          {"GLOW", Glows(flow_.Giant())}};
}

gpu::Uniforms Pigments::Uniforms(double step, bool coarse) const {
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
  if (Layered()) {
    const Forms& forms = coarse ? coarse_ : fine_;
    const v1::Decks& decks = flow_.Giant().decks();
    uniforms.insert({{"stormTextures", forms.textures},
                     {"stormRibbons", forms.ribbons},
                     {"deckRelief", decks.relief()},
                     {"puffs", decks.puffs()},
                     {"hues", decks.hues()},
                     {"enhancement", decks.enhancement()}});
  }
  if (Glows(flow_.Giant())) uniforms.merge(GlowUniforms(flow_, step));
  return uniforms;
}

}  // namespace gasworks::gas_giant
