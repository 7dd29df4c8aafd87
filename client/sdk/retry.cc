#include "client/sdk/retry.h"

#include <algorithm>
#include <random>

#include "absl/strings/str_format.h"
#include "absl/synchronization/notification.h"
#include "proto/support/retry_delay.h"
#include "proto/support/status.h"

namespace gasworks {
namespace {

using std::chrono::milliseconds;
using Clock = std::chrono::steady_clock;

constexpr milliseconds kFirstBackoff(200);
constexpr milliseconds kLongestBackoff(5000);

bool IsTransient(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsResourceExhausted(status) ||
         absl::IsDataLoss(status);
}

// Up to half as long again, so that clients that were refused together do not return together.
milliseconds WithJitter(milliseconds time) {
  return time + milliseconds(std::random_device()() % (time.count() / 2));
}

// Returns false if `stop` came first.
bool Sleep(milliseconds time, const std::stop_token& stop) {
  absl::Notification stopped;
  const std::stop_callback notify(stop, [&] { stopped.Notify(); });
  return !stopped.WaitForNotificationWithTimeout(absl::FromChrono(time));
}

}  // namespace

absl::Status Retry(const CallOptions& options,
                   const std::function<absl::Status(const CallOptions&)>& attempt,
                   Idempotent idempotent) {
  const Clock::time_point start = Clock::now();
  CallOptions left = options;
  for (milliseconds backoff = kFirstBackoff;; backoff = std::min(2 * backoff, kLongestBackoff)) {
    absl::Status status = attempt(left);
    const std::optional<milliseconds> delay = RetryDelayOf(status);
    const bool repeatable = delay || (idempotent == Idempotent::kYes && IsTransient(status));
    if (!repeatable || --left.attempts <= 0) return status;
    const milliseconds pause = WithJitter(std::max(backoff, delay.value_or(backoff)));
    if (options.timeout) {
      left.timeout =
          *options.timeout - std::chrono::duration_cast<milliseconds>(Clock::now() - start) - pause;
      if (left.timeout <= milliseconds(0)) return status;
    }
    if (!Sleep(pause, options.stop)) return absl::CancelledError("the call was cancelled");
  }
}

absl::Status Resume(const CallOptions& options,
                    const std::function<absl::Status(const CallOptions&)>& attempt,
                    const std::function<bool()>& got_through) {
  constexpr std::chrono::seconds kPatience(30);
  constexpr milliseconds kLongestPause(500);
  const Clock::time_point start = Clock::now();
  absl::Status status;
  const auto open = [&](const CallOptions& left) {
    status = attempt(left);
    return got_through() ? absl::OkStatus() : status;
  };
  RETURN_IF_ERROR(Retry(options, open));

  CallOptions left = options;
  Clock::time_point broken;
  milliseconds backoff = kFirstBackoff;
  while (options.attempts > 1 && (absl::IsUnavailable(status) || RetryDelayOf(status))) {
    if (got_through()) {
      broken = Clock::now();
      backoff = kFirstBackoff;
    }
    const milliseconds pause =
        WithJitter(std::max(backoff, RetryDelayOf(status).value_or(backoff)));
    backoff = std::min(2 * backoff, kLongestPause);
    if (options.timeout) {
      left.timeout =
          *options.timeout - std::chrono::duration_cast<milliseconds>(Clock::now() - start) - pause;
    }
    if (Clock::now() - broken > kPatience || left.timeout.value_or(pause) <= milliseconds(0)) break;
    if (!Sleep(pause, options.stop)) return absl::CancelledError("the call was cancelled");
    status = attempt(left);
  }
  return status;
}

std::string NewRequestId() {
  std::random_device entropy;
  return absl::StrFormat("%08x%08x%08x%08x", entropy(), entropy(), entropy(), entropy());
}

}  // namespace gasworks
