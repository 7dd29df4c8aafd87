#pragma once

#include <functional>
#include <vector>

#include "server/export/plan.h"
#include "server/planet/surface.h"
#include "server/render/backend.h"

namespace gasworks {

// A planet at one moment.
struct Scene {
  const v1::Recipe& recipe;  // Resolved.
  Surface surface;
  Moment moment;
};

struct FrameSinks {
  // One for each of the frame's files. Without one for the thumbnail, that is not drawn.
  std::vector<Write> files;
  std::function<absl::Status(double fraction)> progress = [](double) { return absl::OkStatus(); };
};

// Adds the recipe's clouds and rings, and draws and encodes one frame of a plan. PNGs hold the
// recipe, unless they are previews.
absl::Status DrawFrame(const Backend& backend, const Plan& plan, Scene scene, const Caller& caller,
                       const FrameSinks& sinks);

}  // namespace gasworks
