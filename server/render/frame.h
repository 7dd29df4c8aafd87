#pragma once

#include <vector>

#include "server/render/backend.h"
#include "server/render/frame_files.h"
#include "server/render/scene.h"

namespace gasworks {

// What DrawFrame takes, for all of a frame's parts.
struct FrameEstimate {
  double cost = 0;                        // As in gpu::Draw.
  int64_t bytes = 0;                      // Of GPU memory, at its peak.
  std::vector<gpu::ProgramUse> programs;  // The largest first.
};
FrameEstimate EstimateFrame(const Backend& backend, const Plan& plan, const Scene& scene,
                            Priority priority);

// Draws and encodes one frame of a plan that has one part. First it checks --max-cost, and reserves
// whatever memory it needs beyond the caller's `reserved_bytes`.
absl::Status DrawFrame(const Backend& backend, const Plan& plan, const Scene& scene,
                       const Caller& caller, const FrameSinks& sinks, int64_t reserved_bytes = 0);

}  // namespace gasworks
