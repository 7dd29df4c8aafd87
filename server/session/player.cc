#include "server/session/player.h"

#include <algorithm>

#include "proto/support/status.h"
#include "server/sync/stop.h"
#include "server/telemetry/clock.h"

namespace gasworks {

absl::Status StepAtRate(double steps_per_second, const std::stop_token& stop,
                        const std::function<absl::StatusOr<int64_t>(int64_t steps)>& advance) {
  // After a delay, such as a frame being drawn, this much of the lost time is made up.
  constexpr auto kCatchUp = std::chrono::milliseconds(250);
  const auto period = std::chrono::duration_cast<Clock::duration>(Seconds(1 / steps_per_second));
  for (Clock::time_point due = Clock::now() + period;;) {
    SleepFor(absl::FromChrono(due - Clock::now()), stop);
    due = std::max(due, Clock::now() - kCatchUp);
    ASSIGN_OR_RETURN(const int64_t taken,
                     advance(1 + std::max<int64_t>((Clock::now() - due) / period, 0)));
    due += taken * period;
  }
}

}  // namespace gasworks
