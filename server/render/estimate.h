#pragma once

#include <cstdint>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/export/plan.h"
#include "server/planet/planet.h"
#include "server/render/backend.h"
#include "server/render/frame.h"

namespace gasworks {

// What a planet will take. Costs are in texture reads, as in gpu::Draw.
struct Estimate {
  int64_t first_step = 0;  // Negative if it spins up.
  double step_cost = 0;
  int64_t planet_bytes = 0;  // Not counting users' pictures.
  FrameEstimate frame;

  double CostOfSteps(int64_t from, int64_t to) const {
    return static_cast<double>(to - from) * step_cost;
  }
};

// Records the commands of a few steps and, with a plan, of a frame, and runs none of them. So it
// holds for any generator, and uses neither the GPU nor its memory. The recipe is resolved.
absl::StatusOr<Estimate> EstimateWork(const Backend& backend, const v1::Recipe& recipe,
                                      const Plan* plan = nullptr, SurfaceOptions options = {});

}  // namespace gasworks
