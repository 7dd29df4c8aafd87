#pragma once

#include <optional>

#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/gas_giant/flow.h"
#include "server/planet/gas_giant/source_cube.h"

namespace gasworks::gas_giant {

// The colours that the gas takes on: of bands or an artist's pictures, of storms, of cloud and
// haze. They follow from the recipe and the step alone, so an edit shows in the next frame.
class Pigments {
 public:
  Pigments(const Flow& flow, const std::optional<SourceCube>& source, int side,
           gpu::Storage& storage, gpu::Commands& commands);

  // Call when the flow's recipe has changed. Without a new wind, only its colours have.
  void Update(bool new_wind, gpu::Commands& commands);

  // Brings the storms' colours to a step. See SurfaceOptions for `coarse`.
  void Draw(double step, gpu::Commands& commands, bool coarse = false);

  // For a shader that includes gas_giant/pigments/pigments.glsl, after Draw.
  std::map<std::string, int> Defines() const;
  gpu::Uniforms Uniforms(double step, bool coarse = false) const;

 private:
  // The forms of storms' clouds, only if LAYERED. See gas_giant/layered/storm_texture.frag and
  // gas_giant/layered/storm_ribbons.frag.
  struct Forms {
    const gpu::Texture* textures = nullptr;
    const gpu::Texture* ribbons = nullptr;
    std::optional<double> drawn_step;
  };

  void DrawColors(double step, gpu::Commands& commands);
  void DrawForms(double step, const Forms& forms, gpu::Commands& commands);
  bool Layered() const { return fine_.textures != nullptr; }

  const Flow& flow_;
  gpu::Storage& storage_;
  const gpu::Texture* zone_colors_;
  const gpu::Texture* source_ = nullptr;
  const gpu::Texture* bodies_;
  const gpu::Texture* stains_;
  Forms fine_;
  Forms coarse_;  // Declared on first use.
  std::optional<double> drawn_step_;
};

}  // namespace gasworks::gas_giant
