#pragma once

#include <optional>

#include "server/planet/gas_giant/backtrace_painter.h"
#include "server/planet/gas_giant/layered/subgrid_turbulence.h"

namespace gasworks::gas_giant {

// Builds decks of cloud from what the backtrace brings, with eddies below the grid's scale and
// forms of its own for storms.
class LayeredPainter : public BacktracePainter {
 public:
  static PainterTraits TraitsOf(const v1::Recipe& recipe);

  explicit LayeredPainter(const PainterInputs& inputs);

  void Update(int64_t interval, bool new_wind) override;
  Surface CurrentSurface(double step, const SurfaceOptions& options,
                         gpu::Commands& commands) override;

 private:
  // What storms do to the cloud. See storm_texture.frag and storm_ribbons.frag.
  struct StormForms {
    StormForms(int side, gpu::Storage& storage);

    const gpu::Texture* textures;
    const gpu::Texture* ribbons;
    std::optional<double> drawn_step;
  };

  void DrawForms(double step, StormForms& forms, gpu::Commands& commands);

  SubgridTurbulence turbulence_;
  StormForms fine_forms_;
  std::optional<StormForms> coarse_forms_;  // Once a quick or coarse surface has been asked for.
};

}  // namespace gasworks::gas_giant
