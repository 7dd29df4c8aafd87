#include "server/planet/gas_giant/layered/layered_painter.h"

#include <utility>

#include "shaders/gas_giant/flow/storm.h"

namespace gasworks::gas_giant {
namespace {

// Whether maps of half this side give nearly the same look, as the detail comes from below the
// grid. Halving a small grid would lose whole storms, and save little.
bool HasDetailToSpare(int side) {
  constexpr int kUsualSide = 288;
  return side >= kUsualSide;
}

int FineIntervals(int side) { return HasDetailToSpare(side) ? 2 : 7; }

// Patches of filaments, wakes, cyclones and the largest ovals.
bool HasRibbons(const Vortex& vortex) {
  if (vortex.filaments == 0 || vortex.core != 0) return false;
  return vortex.hold < 1 || vortex.arms > 0 || vortex.half_height > kLeastGreatOval;
}

}  // namespace

PainterTraits LayeredPainter::TraitsOf(const v1::Recipe& recipe) {
  PainterTraits traits = BacktraceTraits(recipe);
  traits.flow.cloud_source = "gas_giant/layered/cloud_source.glsl";
  traits.flow.folds = false;
  traits.flow.keeps_vorticity = true;
  traits.flow.storms_keep_apart = true;
  traits.cloud_relief = recipe.gas_giant().decks().relief();
  traits.loop_granule = kLayerIntervals * kIntervalSteps;
  // A pixel then spans two texels of a coarse map.
  const int side = FlowSide(recipe);
  traits.coarse_pixels_around = HasDetailToSpare(side) ? side : 0;
  return traits;
}

LayeredPainter::StormForms::StormForms(int side, gpu::Storage& storage)
    : textures(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side))),
      ribbons(storage.Declare(textures->Shape())) {}

LayeredPainter::LayeredPainter(const PainterInputs& inputs)
    : BacktracePainter(inputs, FineIntervals(inputs.flow.Side())),
      turbulence_(flow_, storage_, inputs.commands),
      fine_forms_(flow_.Side(), storage_) {}

void LayeredPainter::Update(int64_t interval, bool new_wind) {
  BacktracePainter::Update(interval, new_wind);
  if (!new_wind) return;
  fine_forms_.drawn_step.reset();
  if (coarse_forms_) coarse_forms_->drawn_step.reset();
}

void LayeredPainter::DrawForms(double step, StormForms& forms, gpu::Commands& commands) {
  if (std::exchange(forms.drawn_step, step) == step) return;
  commands.Add(gpu::Clear{forms.textures});
  commands.Add(gpu::DrawPatches{{{"gas_giant/layered/storm_texture.frag"}},
                                forms.textures,
                                {},
                                flow_.StormPatches(step, 0, nullptr)});
  commands.Add(gpu::Clear{forms.ribbons});
  // Ribbons are read where the gas was an interval ago, so that the flow stretches them.
  commands.Add(gpu::DrawPatches{{{"gas_giant/layered/storm_ribbons.frag"}},
                                forms.ribbons,
                                {},
                                flow_.StormPatches(step - kIntervalSteps, 0, HasRibbons)});
}

Surface LayeredPainter::CurrentSurface(double step, const SurfaceOptions& options,
                                       gpu::Commands& commands) {
  const v1::Decks& decks = flow_.Giant().decks();
  Surface surface = Backtrace(step, options, commands);
  pigments_.Draw(step, commands,
                 {"gas_giant/layered/storm_body.frag", {{"deckRelief", decks.relief()}}});
  const bool coarse = IsCoarse(options) || (options.quick && HasDetailToSpare(flow_.Side()));
  if (coarse && !coarse_forms_) coarse_forms_.emplace(flow_.Side() / 2, storage_);
  StormForms& forms = coarse && coarse_forms_ ? *coarse_forms_ : fine_forms_;
  DrawForms(step, forms, commands);

  gpu::Append(surface.shader, {{"gas_giant/layered/surface.glsl"},
                               {{"CARRIES_HUE", 1}, {"ENHANCED", decks.enhancement() > 0}}});
  gpu::AddAll(surface.uniforms, {{"stormTextures", forms.textures},
                                 {"stormRibbons", forms.ribbons},
                                 {"deckRelief", decks.relief()},
                                 {"puffs", decks.puffs()},
                                 {"hues", decks.hues()},
                                 {"enhancement", decks.enhancement()}});
  turbulence_.AddTo(surface, step, options.quick);
  surface.samples_around = 10 * MapSide(options);
  surface.cost = 40;
  return surface;
}

}  // namespace gasworks::gas_giant
