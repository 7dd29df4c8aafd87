#include "server/gpu/memory_budget.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/sync/stoppable_lock.h"

namespace gasworks::gpu {
namespace {

double Mebibytes(int64_t bytes) { return static_cast<double>(bytes) / (1 << 20); }

}  // namespace

MemoryBudget::MemoryBudget(int64_t limit_bytes, int64_t owner_limit_bytes, Metrics& metrics)
    : limit_(limit_bytes), owner_limit_(owner_limit_bytes), metrics_(metrics) {
  metrics_.memory_budget_bytes.Set(static_cast<double>(limit_));
}

std::string MemoryBudget::DescribeLimit(bool by_owner) const {
  return absl::StrFormat("the server's %s of %.0f MiB",
                         by_owner ? "--client-memory" : "--memory-budget",
                         Mebibytes(by_owner ? owner_limit_ : limit_));
}

absl::Status MemoryBudget::CheckCouldFit(int64_t bytes, const std::string& owner) const {
  const bool by_owner = !owner.empty() && owner_limit_ < limit_;
  if (bytes <= (by_owner ? owner_limit_ : limit_)) return absl::OkStatus();
  return absl::ResourceExhaustedError(absl::StrFormat(
      "this needs %.1f MiB of GPU memory, which exceeds %s; lower the quality or the size",
      Mebibytes(bytes), DescribeLimit(by_owner)));
}

MemoryBudget::Room MemoryBudget::RoomFor(const std::string& owner) const {
  const auto owned = reserved_by_.find(owner);
  const int64_t owner_free = owner_limit_ - (owned == reserved_by_.end() ? 0 : owned->second);
  const bool by_owner = !owner.empty() && owner_free < limit_ - reserved_;
  return {by_owner ? owner_free : limit_ - reserved_, by_owner};
}

absl::StatusOr<MemoryBudget::Reservation> MemoryBudget::Reserve(int64_t bytes,
                                                                const Caller& caller) {
  // In several waits, as more may become reclaimable meanwhile.
  constexpr int kWaits = 10;
  constexpr absl::Duration kWait = absl::Milliseconds(100);
  const std::string& owner = caller.owner;
  RETURN_IF_ERROR(CheckCouldFit(bytes, owner));
  const auto fits = [&]() ABSL_SHARED_LOCKS_REQUIRED(mutex_) {
    return bytes <= RoomFor(owner).free_bytes;
  };
  Room room{};
  for (int waits = 0; waits <= kWaits;) {
    {
      StoppableLock lock(&mutex_, caller.stop);
      if (lock.Await(fits, waits == 0 ? absl::ZeroDuration() : kWait)) {
        Add(bytes, owner);
        return Reservation(this, {bytes, owner});
      }
      room = RoomFor(owner);
    }
    RETURN_IF_ERROR(caller.StillWaiting());
    if (!ReclaimSome(room.by_owner ? owner : "")) ++waits;
  }
  return absl::ResourceExhaustedError(absl::StrFormat(
      "this needs %.1f MiB of GPU memory, and only %.1f MiB of %s are free; pause a "
      "session, lower the quality or try again shortly",
      Mebibytes(bytes), Mebibytes(room.free_bytes), DescribeLimit(room.by_owner)));
}

bool MemoryBudget::ReclaimSome(const std::string& owner) {
  {
    const absl::MutexLock lock(&cache_mutex_);
    if (reclaim_cache_ && reclaim_cache_(owner)) return true;
  }
  return reclaim_ && reclaim_(owner);
}

void MemoryBudget::SetCache(Reclaim reclaim) {
  const absl::MutexLock lock(&cache_mutex_);
  reclaim_cache_ = std::move(reclaim);
}

void MemoryBudget::SetCachedBytes(int64_t bytes) {
  const absl::MutexLock lock(&mutex_);
  cached_ = bytes;
  metrics_.warm_planet_bytes.Set(static_cast<double>(bytes));
  Add(0, "");
}

void MemoryBudget::Add(int64_t bytes, const std::string& owner) {
  reserved_ += bytes;
  reserved_by_[owner] += bytes;
  metrics_.memory_reserved_bytes.Set(
      static_cast<double>(std::max<int64_t>(reserved_ - cached_, 0)));
}

void MemoryBudget::Release(int64_t bytes, const std::string& owner) {
  const absl::MutexLock lock(&mutex_);
  Add(-bytes, owner);
}

int64_t MemoryBudget::ReservedBytes() const {
  const absl::MutexLock lock(&mutex_);
  return std::max<int64_t>(reserved_ - cached_, 0);
}

}  // namespace gasworks::gpu
