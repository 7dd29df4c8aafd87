#pragma once

#include "server/gpu/gpu.h"
#include "server/render/limits.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// How long things last. Each is the flag of the same name.
struct Lifetimes {
  double checkpoint_seconds = 20;
  double idle_seconds = 600;
  double expire_days = 30;  // 0 is never.
};

// What all the renders and sessions of one server share. It outlives them.
struct Backend {
  gpu::Gpu& gpu;
  Metrics& metrics;
  Limits limits;
  Lifetimes lifetimes;
};

}  // namespace gasworks
