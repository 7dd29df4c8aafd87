#include "server/sync/fair_mutex.h"

#include "server/sync/stoppable_lock.h"

namespace gasworks {

bool FairMutex::Lock(const std::stop_token& stop) {
  StoppableLock lock(&mutex_, stop);
  const auto waiter = queue_.emplace(queue_.end());
  if (lock.Await([&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) { return waiter == queue_.begin(); }))
    return true;
  queue_.erase(waiter);
  return false;
}

bool FairMutex::TryLock() {
  const absl::MutexLock lock(&mutex_);
  if (!queue_.empty()) return false;
  queue_.emplace_back();
  return true;
}

void FairMutex::Unlock() ABSL_NO_THREAD_SAFETY_ANALYSIS {
  const absl::MutexLock lock(&mutex_);
  queue_.pop_front();
}

}  // namespace gasworks
