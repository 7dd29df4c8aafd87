#include "server/sync/stop.h"

#include "server/sync/stoppable_lock.h"

namespace gasworks {

bool SleepFor(absl::Duration duration, const std::stop_token& stop) {
  absl::Mutex mutex;
  StoppableLock lock(&mutex, stop);
  return !lock.Await([&] { return stop.stop_requested(); }, duration);
}

}  // namespace gasworks
