#pragma once

#include <algorithm>
#include <functional>

#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "server/gpu/gpu.h"
#include "server/render/limits.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// How long things last. Each field is the flag of the same name.
struct Lifetimes {
  double checkpoint_seconds = 20;
  double idle_seconds = 600;
  double expire_days = 30;  // 0 is never.

  // How long a session lasts without use.
  absl::Duration Unused() const {
    return expire_days == 0 ? absl::InfiniteDuration() : absl::Hours(24 * expire_days);
  }
  // Use is recorded only this often, and a session lasts this much longer to make up for that.
  absl::Duration TouchInterval() const { return std::min(Unused() / 10, absl::Hours(1)); }
};

// What all the renders and sessions of one server share. It outlives them.
struct Backend {
  gpu::Gpu& gpu;
  Metrics& metrics;
  Limits limits;
  Lifetimes lifetimes;
  // The clock by which sessions go idle and expire. Tests give one that they can move.
  std::function<absl::Time()> now = absl::Now;
};

}  // namespace gasworks
