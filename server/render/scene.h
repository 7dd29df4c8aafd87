#pragma once

#include <functional>
#include <vector>

#include "server/export/plan.h"
#include "server/export/prepass.h"
#include "server/planet/planet.h"
#include "server/planet/surface.h"
#include "server/render/backend.h"

namespace gasworks {

// A planet at one moment.
struct Scene {
  const v1::Recipe& recipe;  // Resolved.
  Surface surface;
  Moment moment;
  // Of this surface. If null, the frame draws a prepass of its own.
  KeptPrepasses* prepasses = nullptr;
};

// What a planet is asked for, to draw the plan from it. The recipe is resolved.
SurfaceOptions SurfaceOptionsOf(const v1::Recipe& recipe, const Plan& plan);

struct FrameSinks {
  // One for each of the frame's files. Without one for the thumbnail, that is not drawn.
  std::vector<Write> files;
  std::function<absl::Status(double fraction)> progress = [](double) { return absl::OkStatus(); };
};

// What DrawFrame takes, for all of a frame's parts.
struct FrameEstimate {
  double cost = 0;                        // As in gpu::Draw.
  int64_t bytes = 0;                      // Of GPU memory, at its peak.
  std::vector<gpu::ProgramUse> programs;  // The largest first.
};
FrameEstimate EstimateFrame(const Backend& backend, const Plan& plan, Scene scene,
                            Priority priority);

// Adds the recipe's clouds and rings, and draws and encodes one frame of a plan that has one
// part. PNGs hold the recipe, unless they are previews or tiles. First it reserves whatever memory
// it needs beyond the caller's `reserved_bytes`, and checks --max-cost.
absl::Status DrawFrame(const Backend& backend, const Plan& plan, Scene scene, const Caller& caller,
                       const FrameSinks& sinks, int64_t reserved_bytes = 0);

}  // namespace gasworks
