#pragma once

#include "client/sdk/client.h"

namespace gasworks {

// Calls `attempt`, with the time that is left, until it succeeds, fails for good, or has had
// options.attempts. The waits between double from a fifth of a second, with jitter.
absl::Status Retry(const CallOptions& options,
                   const std::function<absl::Status(const CallOptions&)>& attempt);

// Lets the server tell a retry from a new request.
std::string NewRequestId();

}  // namespace gasworks
