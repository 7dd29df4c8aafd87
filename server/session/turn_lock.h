#pragma once

#include <condition_variable>
#include <cstdint>
#include <mutex>

namespace gasworks {

// A mutex that is granted in the order asked. With std::mutex, a thread that steps in a loop could
// take it back every time and starve an update. The names are those that std::lock_guard needs.
class TurnLock {
 public:
  void lock() {
    std::unique_lock guard(mutex_);
    const uint64_t ticket = issued_++;
    turn_ended_.wait(guard, [&] { return serving_ == ticket; });
  }

  void unlock() {
    const std::lock_guard guard(mutex_);
    ++serving_;
    turn_ended_.notify_all();
  }

 private:
  std::mutex mutex_;
  std::condition_variable turn_ended_;
  uint64_t issued_ = 0;
  uint64_t serving_ = 0;
};

}  // namespace gasworks
