#pragma once

#include <cstdint>
#include <functional>
#include <stop_token>

#include "absl/status/statusor.h"

namespace gasworks {

// Asks `advance` for the steps that are due, again and again until it fails. It may take fewer, and
// returns how many it took.
absl::Status StepAtRate(double steps_per_second, const std::stop_token& stop,
                        const std::function<absl::StatusOr<int64_t>(int64_t steps)>& advance);

}  // namespace gasworks
