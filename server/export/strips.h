#pragma once

#include <functional>
#include <vector>

#include "server/encoding/raster.h"
#include "server/gpu/gpu.h"
#include "server/planet/projection.h"
#include "server/planet/surface.h"

namespace gasworks {

// All that OpenGL promises.
inline constexpr size_t kMostOutputs = 8;

// Draws one picture for each of the projection shader's outputs, from the top and a strip at a
// time, so that memory does not grow with their height. Previews get fewer samples a pixel than
// exports. Returns the seconds spent drawing. `take` may be called on other threads, one call at a
// time. The caller has reserved StripBytes.
absl::StatusOr<double> DrawInStrips(gpu::Gpu& gpu, const Surface& surface,
                                    const Projection& projection,
                                    const std::vector<Raster>& rasters, const Caller& caller,
                                    const std::function<absl::Status(size_t output, Rows)>& take);

// The shader that DrawInStrips will need.
gpu::ProgramUse StripProgram(gpu::Gpu& gpu, const Surface& surface, const Projection& projection,
                             const std::vector<Raster>& rasters, Priority priority);

// What DrawInStrips takes: GPU memory, and work as in gpu::Draw.
int64_t StripBytes(const Projection& projection, const std::vector<Raster>& rasters);
double DrawingCost(const Surface& surface, const Projection& projection, Priority priority);

}  // namespace gasworks
