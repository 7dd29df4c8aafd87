#pragma once

#include <cstdint>

#include "server/gpu/commands.h"
#include "server/planet/surface.h"

namespace gasworks::gas_giant {

// Turns the weather's motion and the pigments into a picture.
class Painter {
 public:
  virtual ~Painter() = default;

  // Moves on from `step` toward `limit`, both within the weather's present interval, and returns
  // the step reached.
  virtual int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) = 0;

  // The last chance to use the interval that ends at `step`.
  virtual void EndInterval(int64_t step, gpu::Commands& commands) = 0;

  // The recipe has changed, and perhaps the wind with it.
  virtual void Update(bool new_wind) = 0;

  // `step` is the present one, or a little before it. See SurfaceOptions.
  virtual Surface CurrentSurface(double step, bool quick, gpu::Commands& commands) = 0;

  // The textures that remember the past, while `interval` is the present one.
  virtual std::vector<const gpu::Texture*> State(int64_t interval) const = 0;
};

}  // namespace gasworks::gas_giant
