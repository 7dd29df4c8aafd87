#pragma once

#include <functional>
#include <optional>
#include <thread>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/encoding/spool.h"
#include "server/render/export_stream.h"

namespace gasworks {

// The events of one render, spooled by a thread of its own so that any number of calls can read
// them, each at its own speed and from the start. Destroying it cancels the render. Thread-safe.
//
// If the spool fills, no call fails. The first to read all of it takes over the render, which then
// waits for that call's client. Any other runs a render of its own, and skips what it has sent.
class Recording {
 public:
  // Must give the same events each time, but for progress.
  using Produce = std::function<absl::Status(const Caller&, const Send<v1::ExportEvent>&)>;

  enum class State { kRunning, kComplete, kFailedOrOverflowed };

  // The GPU's time and memory are charged to `payer`, and the spool to `quota`.
  Recording(const Caller& payer, SpoolQuota& quota, Produce produce);

  // Blocks until all is sent, and then returns the render's own status.
  absl::Status Replay(const Caller& caller, const Send<v1::ExportEvent>& send);

  State CurrentState() const;
  uint64_t Bytes() const;

 private:
  void Run(const Caller& caller);
  absl::Status Record(const v1::ExportEvent& event, const Caller& caller);
  absl::Status SendOverflow(const Caller& caller, const Send<v1::ExportEvent>& send);

  const Produce produce_;
  Spool spool_;
  mutable absl::Mutex mutex_;
  Spool::Extents events_ ABSL_GUARDED_BY(mutex_);
  std::optional<absl::Status> result_ ABSL_GUARDED_BY(mutex_);
  bool overflowed_ ABSL_GUARDED_BY(mutex_) = false;
  bool taken_over_ ABSL_GUARDED_BY(mutex_) = false;
  std::optional<v1::ExportEvent> next_overflow_ ABSL_GUARDED_BY(mutex_);
  std::jthread producer_;  // Last, so that it stops first.
};

}  // namespace gasworks
