#pragma once

#include <vector>

#include "server/gpu/commands.h"
#include "server/gpu/storage.h"

namespace gasworks::gas_giant {

// Solves  laplacian(stream) - screening * stream = source  on the unit sphere, for screening of 30
// or more, which spares it an exact solve on the coarsest level.
//
// The texel centres of a cubemap form a mesh, on which the Laplacian has the cotangent weights of
// Pinkall and Polthier (1993). It is second-order accurate across edges and corners alike. The
// solver is geometric multigrid: sawtooth cycles with damped Jacobi smoothing.
class Multigrid {
 public:
  // The largest side up to `side` that halves evenly all the way down.
  static int UsableSide(int side);

  Multigrid(int side, gpu::Storage& storage, gpu::Commands& commands);

  // `source` is an R32F cubemap of the solver's side. Each cycle cuts the error about fivefold.
  // The solution lasts until the next call.
  const gpu::Texture* Solve(const gpu::Texture* source, double screening, int cycles,
                            gpu::Commands& commands);

 private:
  struct Level {
    const gpu::Texture* side_weights;
    const gpu::Texture* diagonal_weights;
    const gpu::Texture* source;  // On the finest level it holds the residual instead.
    const gpu::Texture* solution;
    const gpu::Texture* spare;
  };

  // Adds to the level's solution, or replaces it if `from_zero`, what the coarser levels make of
  // `residual`, and smooths the result.
  void Cycle(size_t depth, const gpu::Texture* source, const gpu::Texture* residual, bool from_zero,
             gpu::Commands& commands);
  gpu::Draw Stencil(const char* file, const Level& level, const gpu::Texture* source,
                    const gpu::Texture* target) const;

  std::vector<Level> levels_;  // Finest first.
  double screening_ = 0;
};

}  // namespace gasworks::gas_giant
