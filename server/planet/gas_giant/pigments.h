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

  // Call when the flow's recipe has changed.
  void Update(gpu::Commands& commands);

  // What draws the colour of each storm's body.
  struct BodyShader {
    std::string file;
    gpu::Uniforms uniforms;
  };
  // Brings the storms' colours to a step.
  void Draw(double step, gpu::Commands& commands,
            const BodyShader& body = {"gas_giant/pigments/storm_body.frag"});

  // For a shader that includes gas_giant/pigments/pigments.glsl, after Draw.
  std::map<std::string, int> Defines() const;
  gpu::Uniforms Uniforms(double step) const;

 private:
  const Flow& flow_;
  const gpu::Texture* zone_colors_;
  const gpu::Texture* source_ = nullptr;
  const gpu::Texture* bodies_;
  const gpu::Texture* stains_;
  std::optional<double> drawn_step_;
};

}  // namespace gasworks::gas_giant
