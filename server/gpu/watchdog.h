#pragma once

#include <ctime>
#include <functional>
#include <list>
#include <optional>
#include <stop_token>
#include <thread>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"
#include "server/telemetry/metrics.h"

namespace gasworks::gpu {

// Notices, from a thread of its own, when another does not come back from the driver.
// Thread-safe.
class Watchdog {
  struct Watched {
    std::optional<clockid_t> cpu_clock;  // Set if using the CPU counts as progress.
    absl::Duration cpu_time;
    absl::Duration unresponsive;
  };

 public:
  // Times the thread that makes it, for as long as it lives.
  class Scope {
   public:
    // A software driver that is using the CPU is compiling or drawing, however long that takes on a
    // loaded machine. A hardware driver may spin while its GPU is hung, so it has no such excuse.
    Scope(Watchdog& watchdog, bool software);
    Scope(const Scope&) = delete;
    Scope& operator=(const Scope&) = delete;
    ~Scope();

   private:
    Watchdog& watchdog_;
    std::list<Watched>::iterator watched_;
  };

  // Calls `on_hang`, once, when a scope has lasted for `timeout` with no sign of progress.
  Watchdog(absl::Duration timeout, Metrics& metrics, std::function<void()> on_hang);

 private:
  void Watch(const std::stop_token& stop);
  // Returns how long the driver has been unresponsive.
  absl::Duration Tick();

  const absl::Duration timeout_;
  Metrics& metrics_;
  const std::function<void()> on_hang_;
  absl::Mutex mutex_;
  std::list<Watched> watched_ ABSL_GUARDED_BY(mutex_);
  std::jthread thread_;  // Last, so that it stops first.
};

}  // namespace gasworks::gpu
