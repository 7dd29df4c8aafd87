#pragma once

#include <stop_token>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "absl/time/time.h"

namespace gasworks {

// An absl::MutexLock whose waits also end when a stop is requested. Never request that stop while
// holding the mutex.
class ABSL_SCOPED_LOCKABLE StoppableLock {
 public:
  StoppableLock(absl::Mutex* mutex, const std::stop_token& stop) ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex)
      : mutex_(mutex), stop_(stop), on_stop_(stop, WakeWaiters{mutex}) {
    mutex->Lock();
  }
  ~StoppableLock() ABSL_UNLOCK_FUNCTION() { mutex_->Unlock(); }

  // Releases the mutex until `ready()`, the stop or the timeout, and returns `ready()`. Any thread
  // may call `ready`, with the mutex held.
  template <typename Predicate>
  bool Await(const Predicate& ready,
             absl::Duration timeout = absl::InfiniteDuration()) ABSL_NO_THREAD_SAFETY_ANALYSIS {
    const auto over = [&]() ABSL_NO_THREAD_SAFETY_ANALYSIS {
      return ready() || stop_.stop_requested();
    };
    mutex_->AwaitWithTimeout(absl::Condition(&over), timeout);
    return ready();
  }

 private:
  // Abseil evaluates its waiters' conditions whenever the mutex is released.
  struct WakeWaiters {
    void operator()() const { const absl::MutexLock lock(mutex); }
    absl::Mutex* mutex;
  };

  absl::Mutex* const mutex_;
  const std::stop_token stop_;
  const std::stop_callback<WakeWaiters> on_stop_;
};

}  // namespace gasworks
