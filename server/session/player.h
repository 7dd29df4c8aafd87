#pragma once

#include <functional>
#include <stop_token>

#include "absl/status/statusor.h"
#include "server/telemetry/clock.h"

namespace gasworks {

Clock::duration Period(double per_second);

// Returns early if `stop` comes.
void SleepUntil(Clock::time_point time, const std::stop_token& stop);

// Asks `advance` for the steps that are due, again and again until it fails. It may take fewer, and
// returns how many it took.
absl::Status KeepPace(double steps_per_second, const std::stop_token& stop,
                      const std::function<absl::StatusOr<int64_t>(int64_t steps)>& advance);

}  // namespace gasworks
