#include "server/gpu/watchdog.h"

#include <pthread.h>

#include <algorithm>
#include <utility>

#include "server/sync/stop.h"

namespace gasworks::gpu {
namespace {

// Ticks are counted instead of the time read, so that a suspended process does not seem hung.
constexpr absl::Duration kTick = absl::Milliseconds(250);

}  // namespace

Watchdog::Scope::Scope(Watchdog& watchdog, bool software) : watchdog_(watchdog) {
  Watched watched;
  if (clockid_t clock{}; software && pthread_getcpuclockid(pthread_self(), &clock) == 0)
    watched.cpu_clock = clock;
  const absl::MutexLock lock(&watchdog_.mutex_);
  watched_ = watchdog_.watched_.insert(watchdog_.watched_.end(), watched);
}

Watchdog::Scope::~Scope() {
  const absl::MutexLock lock(&watchdog_.mutex_);
  watchdog_.watched_.erase(watched_);
}

Watchdog::Watchdog(absl::Duration timeout, Metrics& metrics, std::function<void()> on_hang)
    : timeout_(timeout),
      metrics_(metrics),
      on_hang_(std::move(on_hang)),
      thread_(std::bind_front(&Watchdog::Watch, this)) {}

void Watchdog::Watch(const std::stop_token& stop) {
  for (bool hung = false; SleepFor(kTick, stop);) {
    const absl::Duration unresponsive = Tick();
    metrics_.gpu_unresponsive_seconds.Set(absl::ToDoubleSeconds(unresponsive));
    if (unresponsive > timeout_ && !std::exchange(hung, true)) on_hang_();
  }
}

absl::Duration Watchdog::Tick() {
  const absl::MutexLock lock(&mutex_);
  absl::Duration longest;
  for (Watched& watched : watched_) {
    watched.unresponsive += kTick;
    if (timespec time{}; watched.cpu_clock && clock_gettime(*watched.cpu_clock, &time) == 0) {
      const absl::Duration cpu_time = absl::DurationFromTimespec(time);
      if (std::exchange(watched.cpu_time, cpu_time) != cpu_time) watched.unresponsive = {};
    }
    longest = std::max(longest, watched.unresponsive);
  }
  return longest;
}

}  // namespace gasworks::gpu
