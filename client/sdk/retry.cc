#include "client/sdk/retry.h"

#include <condition_variable>
#include <mutex>
#include <random>

#include "absl/strings/str_format.h"

namespace gasworks {
namespace {

using std::chrono::milliseconds;
using Clock = std::chrono::steady_clock;

bool MayPass(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsResourceExhausted(status) ||
         absl::IsDataLoss(status);
}

// False if it was cut short.
bool Sleep(milliseconds time, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_for(lock, stop, time, [] { return false; });
  return !stop.stop_requested();
}

}  // namespace

absl::Status Retry(const CallOptions& options,
                   const std::function<absl::Status(const CallOptions&)>& attempt) {
  const Clock::time_point start = Clock::now();
  CallOptions left = options;
  for (milliseconds wait(200);; wait = std::min(2 * wait, milliseconds(5000))) {
    absl::Status status = attempt(left);
    if (!MayPass(status) || --left.attempts <= 0) return status;
    const milliseconds pause = wait + milliseconds(std::random_device()() % (wait.count() / 2));
    if (options.timeout) {
      left.timeout =
          *options.timeout - std::chrono::duration_cast<milliseconds>(Clock::now() - start) - pause;
      if (left.timeout <= milliseconds(0)) return status;
    }
    if (!Sleep(pause, options.stop)) return absl::CancelledError("the call was cancelled");
  }
}

std::string NewRequestId() {
  std::random_device entropy;
  return absl::StrFormat("%08x%08x%08x%08x", entropy(), entropy(), entropy(), entropy());
}

}  // namespace gasworks
