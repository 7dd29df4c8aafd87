#pragma once

#include <stop_token>
#include <string>

#include "absl/status/status.h"

namespace gasworks {

enum class Priority { kBatch, kPreview };

// On whose behalf work is done, and whether they still want it.
struct Caller {
  // The GPU is shared equally between clients, however many calls each has.
  std::string client;
  Priority priority = Priority::kBatch;
  std::stop_token stop;

  // CANCELLED once the caller has gone or its deadline has passed.
  absl::Status StillWaiting() const {
    return stop.stop_requested() ? absl::CancelledError("the call was cancelled")
                                 : absl::OkStatus();
  }
};

}  // namespace gasworks
