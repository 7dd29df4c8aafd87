#pragma once

#include <cstdint>
#include <functional>
#include <list>
#include <map>
#include <stop_token>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "server/api/trace_context.h"
#include "server/telemetry/clock.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// One call, as admission and the log see it.
struct Call {
  std::string method;
  std::string request_id;
  TraceContext trace;
  std::string peer;
  std::string owner;
  std::string session;  // The work may fill it in.
  // Fails unless the call's token is valid now.
  std::function<absl::Status()> authenticate = absl::OkStatus;
  // A watch lasts as long as its client likes, so a drain does not wait for it.
  bool is_watch = false;
  // An operator's is admitted during a drain too, to see how that goes.
  bool is_admin = false;
  std::stop_source stop;
  Clock::time_point start = Clock::now();
};

// Each is the flag of the same name.
struct AdmissionLimits {
  uint32_t max_calls;
  // For each owner. As many again may wait in the queue.
  uint32_t client_calls;
  uint32_t max_queued_calls;
  double queue_seconds;
};

// Admission control. Each call gets a thread, on which it waits for the GPU, encodes and sends, so
// that a protocol's own threads never block. A call over a limit waits in a queue, first come first
// served. If the queue is full or the wait is too long, the call fails with RESOURCE_EXHAUSTED and
// a retry delay. Thread-safe.
class Calls {
 public:
  using Work = std::function<absl::Status(Call&)>;
  using Finish = std::function<void(const absl::Status&)>;

  Calls(const AdmissionLimits& limits, Metrics& metrics) : limits_(limits), metrics_(metrics) {}

  // Does not block. Calls `finish` exactly once, with the result of `work` or with a refusal.
  void Run(const Call& call, const Work& work, const Finish& finish);

  // Cancels the calls whose tokens are no longer valid, and returns whether there were any.
  bool CancelUnauthenticated();
  // The addresses of the clients that have a call running or queued.
  std::vector<std::string> Peers() const;

  // Refuses new calls, ends watches and queued calls, and cancels what still runs after `timeout`.
  void Drain(absl::Duration timeout);
  // Returns false if some calls have not ended within `timeout`.
  bool AwaitAll(absl::Duration timeout) const;

 private:
  struct Entry {
    Call call;
    bool running = false;
    // Why the server cancelled the call, if it did.
    absl::Status cancellation;
  };
  using Handle = std::list<Entry>::iterator;

  struct Counts {
    uint32_t running = 0;
    uint32_t queued = 0;
  };

  absl::StatusOr<Handle> Add(const Call& call);
  absl::Status WaitInQueue(Handle entry);
  absl::Status Remove(Handle entry, absl::Status status);
  // Cancels each call for which `reason` returns an error, which its client then gets.
  bool CancelIf(const std::function<absl::Status(const Entry&)>& reason);
  void Record(const Call& call, const absl::Status& status);

  bool AtClientLimit(const std::string& owner) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool HasRoom(const std::string& owner) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  absl::Status Refusal(const std::string& owner) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void StartQueuedCalls() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  // Adds 1 or -1 to the counts and the metric for the entry's state.
  void Count(const Entry& entry, int change) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const AdmissionLimits limits_;
  Metrics& metrics_;
  mutable absl::Mutex mutex_;
  std::list<Entry> entries_ ABSL_GUARDED_BY(mutex_);  // In order of arrival.
  Counts total_ ABSL_GUARDED_BY(mutex_);
  std::map<std::string, Counts> by_owner_ ABSL_GUARDED_BY(mutex_);
  double mean_call_seconds_ ABSL_GUARDED_BY(mutex_) = 0;
  bool draining_ ABSL_GUARDED_BY(mutex_) = false;
};

}  // namespace gasworks
