#pragma once

#include <list>
#include <stop_token>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"

namespace gasworks {

// A mutex that is granted in the order asked, and whose wait can be cancelled. With an ordinary
// one, a thread that locks in a loop can take it back every time and starve the others.
class ABSL_LOCKABLE FairMutex {
 public:
  // Unlocks, on destruction, a mutex that is already held.
  class ABSL_SCOPED_LOCKABLE Unlocker {
   public:
    explicit Unlocker(FairMutex* mutex) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex) : mutex_(mutex) {}
    Unlocker(const Unlocker&) = delete;
    Unlocker& operator=(const Unlocker&) = delete;
    ~Unlocker() ABSL_UNLOCK_FUNCTION() { mutex_->Unlock(); }

   private:
    FairMutex* const mutex_;
  };

  // False, and not locked, if `stop` comes first.
  [[nodiscard]] bool Lock(const std::stop_token& stop) ABSL_EXCLUSIVE_TRYLOCK_FUNCTION(true);
  [[nodiscard]] bool TryLock() ABSL_EXCLUSIVE_TRYLOCK_FUNCTION(true);
  void Unlock() ABSL_UNLOCK_FUNCTION();

 private:
  struct Waiter {};

  absl::Mutex mutex_;
  std::list<Waiter> queue_ ABSL_GUARDED_BY(mutex_);  // The first holds the lock.
};

}  // namespace gasworks
