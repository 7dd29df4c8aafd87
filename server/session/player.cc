#include "server/session/player.h"

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "proto/support/status.h"

namespace gasworks {

Clock::duration Period(double per_second) {
  return std::chrono::duration_cast<Clock::duration>(Seconds(1 / per_second));
}

void SleepUntil(Clock::time_point time, const std::stop_token& stop) {
  std::mutex mutex;
  std::unique_lock lock(mutex);
  std::condition_variable_any().wait_until(lock, stop, time, [] { return false; });
}

absl::Status KeepPace(double steps_per_second, const std::stop_token& stop,
                      const std::function<absl::StatusOr<int64_t>(int64_t steps)>& advance) {
  // After a hold-up, such as a frame being drawn, this much of the lost time is made up.
  constexpr auto kCatchUp = std::chrono::milliseconds(250);
  const Clock::duration period = Period(steps_per_second);
  for (Clock::time_point due = Clock::now() + period;;) {
    SleepUntil(due, stop);
    due = std::max(due, Clock::now() - kCatchUp);
    ASSIGN_OR_RETURN(const int64_t taken,
                     advance(1 + std::max<int64_t>((Clock::now() - due) / period, 0)));
    due += taken * period;
  }
}

}  // namespace gasworks
