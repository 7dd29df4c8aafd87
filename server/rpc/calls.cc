#include "server/rpc/calls.h"

#include <algorithm>
#include <thread>

#include "absl/strings/str_format.h"
#include "server/render/guarded.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

absl::Status ShuttingDown() { return absl::UnavailableError("the server is shutting down"); }

absl::Status Full(const char* flag, uint32_t limit) {
  return absl::ResourceExhaustedError(
      absl::StrFormat("this would pass the server's %s of %d; try again shortly", flag, limit));
}

}  // namespace

absl::StatusOr<Calls::Place> Calls::Admit(const Call& call) {
  if (!call.refusal.ok()) return call.refusal;
  const std::lock_guard lock(mutex_);
  if (draining_) return ShuttingDown();
  if (!call.owner.empty() &&
      std::ranges::count(running_, call.owner, &Call::owner) >= limits_.client_calls) {
    return Full("--client-calls", limits_.client_calls);
  }
  if (running_.size() >= limits_.max_calls) return Full("--max-calls", limits_.max_calls);
  metrics_.calls_in_flight.Increment();
  return running_.insert(running_.end(), call);
}

absl::Status Calls::Leave(Place place, absl::Status status) {
  std::unique_lock lock(mutex_);
  // So that the client tries another replica, or this one once it is back.
  if (draining_ && absl::IsCancelled(status)) status = ShuttingDown();
  lock.unlock();
  Record(*place, status);
  lock.lock();
  metrics_.calls_in_flight.Decrement();
  running_.erase(place);
  left_.notify_all();
  return status;
}

void Calls::Record(const Call& call, const absl::Status& status) {
  const double seconds = SecondsSince(call.start);
  metrics_.RecordCall(call.method, status.code(), seconds);
  const bool our_fault = absl::IsInternal(status) || absl::IsDataLoss(status);
  Log(our_fault ? Severity::kError : Severity::kInfo, call.method,
      {{"code", absl::StatusCodeToString(status.code())},
       {"seconds", absl::StrFormat("%.3f", seconds)},
       {"request", call.request_id},
       {"session", call.session},
       {"client", call.owner},
       {"peer", call.peer},
       {"error", std::string(status.message())}});
}

void Calls::Run(const Call& call, const Work& work, const Finish& finish) {
  const absl::StatusOr<Place> admitted = Admit(call);
  if (!admitted.ok()) {
    Record(call, admitted.status());
    return finish(admitted.status());
  }
  try {
    // The place is given up first, so that a client's next call finds it free.
    std::thread([this, place = *admitted, work, finish] {
      finish(Leave(place, Guarded([&] { return work(*place); })));
    }).detach();
  } catch (const std::system_error&) {
    finish(
        Leave(*admitted, absl::ResourceExhaustedError("the server cannot start another thread")));
  }
}

void Calls::Drain(Clock::time_point deadline) {
  const auto stop = [this](bool all) {
    const std::lock_guard lock(mutex_);
    draining_ = true;
    for (const Call& call : running_) {
      if (all || call.endless) call.stop.request_stop();
    }
  };
  stop(false);
  AwaitAll(deadline);
  stop(true);
}

bool Calls::AwaitAll(Clock::time_point deadline) {
  std::unique_lock lock(mutex_);
  return left_.wait_until(lock, deadline, [this] { return running_.empty(); });
}

}  // namespace gasworks
