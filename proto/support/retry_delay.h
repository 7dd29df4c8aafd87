#pragma once

#include <chrono>
#include <optional>

#include "absl/status/status.h"

namespace gasworks {

// The trailer that carries a retry delay, in milliseconds. gRPC's own retry policies obey it too.
inline constexpr char kRetryDelayKey[] = "grpc-retry-pushback-ms";

// Marks a refusal that changed nothing, so that any call may be repeated after `delay`.
absl::Status WithRetryDelay(absl::Status status, std::chrono::milliseconds delay);

std::optional<std::chrono::milliseconds> RetryDelayOf(const absl::Status& status);

}  // namespace gasworks
