#include "server/api/calls.h"

#include <algorithm>
#include <cmath>
#include <system_error>
#include <thread>

#include "absl/strings/str_format.h"
#include "proto/support/retry_delay.h"
#include "proto/support/status.h"
#include "server/render/guarded.h"
#include "server/sync/stoppable_lock.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

constexpr double kShortestRetrySeconds = 1;
constexpr double kLongestRetrySeconds = 30;
// The weight of the latest call in the moving average of call durations.
constexpr double kLatestCallWeight = 0.1;

absl::Status ShuttingDown() { return absl::UnavailableError("the server is shutting down"); }

// For a call that has changed nothing. By its retry, a proxy will have seen the drain.
absl::Status TurnedAway() { return WithRetryDelay(ShuttingDown(), std::chrono::milliseconds(500)); }

}  // namespace

void Calls::Run(const Call& call, const Work& work, const Finish& finish) {
  const absl::StatusOr<Handle> added = Add(call);
  if (!added.ok()) {
    Record(call, added.status());
    return finish(added.status());
  }
  try {
    std::thread([this, entry = *added, work, finish] {
      const absl::Status status = Guarded([&] {
        RETURN_IF_ERROR(WaitInQueue(entry));
        return work(entry->call);
      });
      // Removed before the reply is sent, so that the client's next call finds room.
      finish(Remove(entry, status));
    }).detach();
  } catch (const std::system_error&) {
    finish(Remove(*added, absl::ResourceExhaustedError("the server cannot start another thread")));
  }
}

absl::StatusOr<Calls::Handle> Calls::Add(const Call& call) {
  const absl::MutexLock lock(&mutex_);
  // Under the lock, so that CancelUnauthenticated cannot miss a call that is just arriving.
  RETURN_IF_ERROR(call.authenticate());
  if (draining_ && !call.is_admin) return TurnedAway();
  const bool room = HasRoom(call.owner);
  const bool queue_full =
      total_.queued >= limits_.max_queued_calls ||
      (!call.owner.empty() && by_owner_[call.owner].queued >= limits_.client_calls);
  if (!room && queue_full) return Refusal(call.owner);
  const auto entry = entries_.insert(entries_.end(), {call, /*running=*/room});
  Count(*entry, 1);
  return entry;
}

absl::Status Calls::WaitInQueue(Handle entry) {
  StoppableLock lock(&mutex_, entry->call.stop.get_token());
  lock.Await([entry] { return entry->running; }, absl::Seconds(limits_.queue_seconds));
  if (entry->call.stop.stop_requested()) return absl::CancelledError("the call was cancelled");
  return entry->running ? absl::OkStatus() : Refusal(entry->call.owner);
}

absl::Status Calls::Remove(Handle entry, absl::Status status) {
  {
    const absl::MutexLock lock(&mutex_);
    if (absl::IsCancelled(status) && !entry->cancellation.ok()) status = entry->cancellation;
  }
  Record(entry->call, status);
  const absl::MutexLock lock(&mutex_);
  if (entry->running && !entry->call.is_watch) {
    mean_call_seconds_ =
        std::lerp(mean_call_seconds_, SecondsSince(entry->call.start), kLatestCallWeight);
  }
  Count(*entry, -1);
  entries_.erase(entry);
  StartQueuedCalls();
  return status;
}

bool Calls::AtClientLimit(const std::string& owner) {
  return !owner.empty() && by_owner_[owner].running >= limits_.client_calls;
}

bool Calls::HasRoom(const std::string& owner) {
  return total_.running < limits_.max_calls && !AtClientLimit(owner);
}

absl::Status Calls::Refusal(const std::string& owner) {
  const bool own_limit = AtClientLimit(owner);
  const uint32_t limit = own_limit ? limits_.client_calls : limits_.max_calls;
  const uint32_t queued = own_limit ? by_owner_[owner].queued : total_.queued;
  // About the time that the queue will take to empty.
  const std::chrono::seconds delay(std::lround(std::clamp(
      mean_call_seconds_ * (queued + 1) / limit, kShortestRetrySeconds, kLongestRetrySeconds)));
  return WithRetryDelay(absl::ResourceExhaustedError(absl::StrFormat(
                            "this would exceed the server's %s of %d; try again in %d s",
                            own_limit ? "--client-calls" : "--max-calls", limit, delay.count())),
                        delay);
}

void Calls::StartQueuedCalls() {
  for (Entry& entry : entries_) {
    if (entry.running || !HasRoom(entry.call.owner)) continue;
    Count(entry, -1);
    entry.running = true;
    Count(entry, 1);
  }
}

void Calls::Count(const Entry& entry, int change) {
  for (Counts* counts : {&total_, &by_owner_[entry.call.owner]})
    (entry.running ? counts->running : counts->queued) += change;
  (entry.running ? metrics_.calls_in_flight : metrics_.calls_queued).Increment(change);
}

void Calls::Record(const Call& call, const absl::Status& status) {
  const double seconds = SecondsSince(call.start);
  metrics_.RecordCall(call.method, status.code(), seconds);
  const bool server_fault = absl::IsInternal(status) || absl::IsDataLoss(status);
  Log(server_fault ? Severity::kError : Severity::kInfo, call.method,
      {{"code", absl::StatusCodeToString(status.code())},
       {"seconds", absl::StrFormat("%.3f", seconds)},
       {"request", call.request_id},
       {"trace_id", call.trace.trace_id},
       {"parent_id", call.trace.parent_id},
       {"session", call.session},
       {"client", call.owner},
       {"peer", call.peer},
       {"error", std::string(status.message())}});
}

bool Calls::CancelIf(const std::function<absl::Status(const Entry&)>& reason) {
  std::vector<std::stop_source> stops;
  {
    const absl::MutexLock lock(&mutex_);
    for (Entry& entry : entries_) {
      entry.cancellation.Update(reason(entry));
      if (!entry.cancellation.ok()) stops.push_back(entry.call.stop);
    }
  }
  // Outside the lock, which a queued call's stop callback takes.
  for (const std::stop_source& stop : stops) stop.request_stop();
  return !stops.empty();
}

bool Calls::CancelUnauthenticated() {
  return CancelIf([](const Entry& entry) { return entry.call.authenticate(); });
}

std::vector<std::string> Calls::Peers() const {
  const absl::MutexLock lock(&mutex_);
  std::vector<std::string> peers;
  peers.reserve(entries_.size());
  for (const Entry& entry : entries_) peers.push_back(entry.call.peer);
  return peers;
}

void Calls::Drain(absl::Duration timeout) {
  {
    const absl::MutexLock lock(&mutex_);
    draining_ = true;
  }
  // UNAVAILABLE makes the client try another replica, or this one once it is back.
  CancelIf([](const Entry& entry) {
    return entry.call.is_watch || !entry.running ? TurnedAway() : absl::OkStatus();
  });
  AwaitAll(timeout);
  CancelIf([](const Entry&) { return ShuttingDown(); });
}

bool Calls::AwaitAll(absl::Duration timeout) const {
  const absl::MutexLock lock(&mutex_);
  const auto empty = [](const std::list<Entry>* entries) { return entries->empty(); };
  return mutex_.AwaitWithTimeout(absl::Condition(+empty, &entries_), timeout);
}

}  // namespace gasworks
