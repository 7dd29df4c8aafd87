#pragma once

#include "server/gpu/caller.h"
#include "server/planet/projection.h"
#include "server/planet/surface.h"

namespace gasworks {

// How densely a picture samples a surface. See shaders/lib/sampling.glsl.
struct Sampling {
  Sampling(const Surface& surface, const Projection& projection, Priority priority);

  // Fine detail takes smoother reads and more octaves.
  int CostFactor() const { return detail < 2 ? 1 : 2; }

  // Finer than any whole map. See shaders/lib/filtering.glsl.
  bool Magnified() const { return around > 32768; }

  int across;     // A pixel.
  double around;  // The equator.
  int detail;
};

}  // namespace gasworks
