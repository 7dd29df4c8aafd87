#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <thread>

#include "server/export/spool.h"
#include "server/render/export_stream.h"

namespace gasworks {

// The events of one render, spooled by a thread of its own so that any number of calls can read
// them, each at its own pace and from the start. Destroying it cancels the render. Thread-safe.
class Recording {
 public:
  using Produce = std::function<absl::Status(const Caller&, const Send<v1::ExportEvent>&)>;

  // The GPU's time and memory are charged to `payer`.
  Recording(const Caller& payer, Produce produce);

  // Blocks until all is sent, and then returns the render's own status.
  absl::Status Replay(const Caller& caller, const Send<v1::ExportEvent>& send);

  // Empty while the render runs.
  std::optional<absl::Status> Result() const;
  uint64_t Bytes() const;

 private:
  absl::Status Record(const v1::ExportEvent& event);

  Spool spool_;
  mutable std::mutex mutex_;
  std::condition_variable_any grown_;
  Spool::Extents events_;
  std::optional<absl::Status> result_;
  std::jthread producer_;  // Last, so that it stops first.
};

}  // namespace gasworks
