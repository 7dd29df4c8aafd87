#pragma once

#include "server/gpu/gpu.h"
#include "server/session/limits.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// What all the renders and sessions of one server share. It outlives them.
struct Backend {
  gpu::Gpu& gpu;
  Metrics& metrics;
  Limits limits;
};

}  // namespace gasworks
