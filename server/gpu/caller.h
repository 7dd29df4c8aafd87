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
  // The name that goes with the caller's token. Sessions and quotas are by owner. Empty on a server
  // without tokens, where all callers share everything.
  std::string owner;

  // The same caller, for work that does not end with the call.
  Caller Until(std::stop_token other) const { return {client, priority, std::move(other), owner}; }

  // CANCELLED once the caller has gone or its deadline has passed.
  absl::Status StillWaiting() const {
    return stop.stop_requested() ? absl::CancelledError("the call was cancelled")
                                 : absl::OkStatus();
  }
};

}  // namespace gasworks
