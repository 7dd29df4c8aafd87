#pragma once

#include <condition_variable>
#include <list>
#include <mutex>
#include <stop_token>

namespace gasworks {

// A mutex that is granted in the order asked. With std::mutex, a thread that steps in a loop could
// take it back every time and starve an update. The names are those that std::unique_lock needs.
class TurnLock {
 public:
  // False, and without the turn, if `stop` comes first.
  bool lock(const std::stop_token& stop = {}) {
    std::unique_lock guard(mutex_);
    const auto place = queue_.emplace(queue_.end());
    if (turn_ended_.wait(guard, stop, [&] { return place == queue_.begin(); })) return true;
    queue_.erase(place);
    return false;
  }

  bool try_lock() {
    const std::lock_guard guard(mutex_);
    if (!queue_.empty()) return false;
    queue_.emplace_back();
    return true;
  }

  void unlock() {
    const std::lock_guard guard(mutex_);
    queue_.pop_front();
    turn_ended_.notify_all();
  }

 private:
  struct Waiter {};

  std::mutex mutex_;
  std::condition_variable_any turn_ended_;
  std::list<Waiter> queue_;  // The first has the turn.
};

}  // namespace gasworks
