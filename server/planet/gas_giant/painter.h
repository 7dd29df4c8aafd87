#pragma once

#include <cstdint>

#include "server/gpu/commands.h"
#include "server/planet/planet.h"

namespace gasworks::gas_giant {

// Turns the flow's motion and the pigments into a picture.
class Painter {
 public:
  virtual ~Painter() = default;

  // Moves on from `step` toward `limit`, both within the flow's present interval, and returns
  // the step reached.
  virtual int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) = 0;

  // The last chance to use the interval that ends at `step`.
  virtual void EndInterval(int64_t step, gpu::Commands& commands) = 0;

  // The recipe has changed, and perhaps the wind with it.
  virtual void Update(int64_t interval, bool new_wind) = 0;

  // `step` is the present one, or a little before it.
  virtual Surface CurrentSurface(double step, const SurfaceOptions& options,
                                 gpu::Commands& commands) = 0;

  // The textures that remember the past, while `interval` is the present one.
  virtual std::vector<const gpu::Texture*> State(int64_t interval) const = 0;

  // As in Planet.
  virtual void DrawState(int64_t /*interval*/, gpu::Commands& /*commands*/) {}
  virtual void Resume(int64_t /*interval*/) {}
  virtual void CopyFrom(const Painter& other, gpu::Commands& commands) = 0;
};

}  // namespace gasworks::gas_giant
