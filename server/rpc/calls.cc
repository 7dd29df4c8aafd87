#include "server/rpc/calls.h"

#include <thread>

#include "absl/strings/str_format.h"
#include "server/session/guarded.h"
#include "server/telemetry/log.h"

namespace gasworks {

Calls::~Calls() {
  std::unique_lock lock(mutex_);
  left_.wait(lock, [this] { return running_ == 0; });
}

absl::Status Calls::Admit() {
  const std::lock_guard lock(mutex_);
  if (running_ == max_calls_) {
    return absl::ResourceExhaustedError(
        absl::StrFormat("this server is at its --max-calls of %d; try again shortly", max_calls_));
  }
  ++running_;
  return absl::OkStatus();
}

void Calls::Leave() {
  const std::lock_guard lock(mutex_);
  --running_;
  left_.notify_all();
}

void Calls::Run(const std::string& method, const Work& work, const Finish& finish) {
  const auto record = [this, method, start = Clock::now()](const absl::Status& status) {
    const double seconds = SecondsSince(start);
    metrics_.RecordCall(method, status.code(), seconds);
    Log(absl::IsInternal(status) ? Severity::kError : Severity::kDebug,
        absl::StrFormat("%s took %.3f s: %s", method, seconds, status.ToString()));
  };
  absl::Status started = Admit();
  if (started.ok()) {
    try {
      // The place is given up first, so that a client's next call finds it free.
      return std::thread([this, work, finish, record] {
               const absl::Status status = Guarded(work);
               record(status);
               Leave();
               finish(status);
             })
          .detach();
    } catch (const std::system_error&) {
      Leave();
      started = absl::ResourceExhaustedError("the server cannot start another thread");
    }
  }
  record(started);
  finish(started);
}

}  // namespace gasworks
