#pragma once

#include <functional>
#include <string>

#include "absl/status/status.h"
#include "client/sdk/client.h"

namespace gasworks {

// Whether a second attempt is harmless when the first may have taken effect.
enum class Idempotent { kNo, kYes };

// Calls `attempt`, with the time that is left, until it succeeds, fails for good, or has been tried
// options.attempts times. Backs off exponentially with jitter, and for no less than a retry delay
// that the server gives. A call that is not idempotent is repeated only after such a delay.
absl::Status Retry(const CallOptions& options,
                   const std::function<absl::Status(const CallOptions&)>& attempt,
                   Idempotent idempotent = Idempotent::kYes);

// The same for an endless stream. Once an attempt has `got_through`, those that end as UNAVAILABLE
// go on for half a minute after the last that did, unless options.attempts is 1.
absl::Status Resume(const CallOptions& options,
                    const std::function<absl::Status(const CallOptions&)>& attempt,
                    const std::function<bool()>& got_through);

// Lets the server tell a retry from a new request.
std::string NewRequestId();

}  // namespace gasworks
