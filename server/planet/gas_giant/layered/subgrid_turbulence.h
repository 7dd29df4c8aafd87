#pragma once

#include "server/gpu/commands.h"
#include "server/gpu/storage.h"
#include "server/planet/gas_giant/flow.h"

namespace gasworks::gas_giant {

// From one layer to the next. A loop must be a multiple of it.
inline constexpr int kLayerIntervals = 2;

// Eddies too small for the planet's grid, read from tiles of simulated turbulence. Every second
// interval a new layer of them is laid on the gas, which carries and stretches it, while the layer
// before fades out. These are the inputs of shaders/gas_giant/layered/turbulence.glsl.
class SubgridTurbulence {
 public:
  SubgridTurbulence(const Flow& flow, gpu::Storage& storage, gpu::Commands& commands);

  // Adds to a surface at `step`. In a `quick` one the shader is the same at every step.
  void AddTo(Surface& surface, double step, bool quick) const;

 private:
  const Flow& flow_;
  const gpu::Texture* young_tile_;
  const gpu::Texture* mature_tile_;
};

}  // namespace gasworks::gas_giant
