#include "server/gpu/memory_budget.h"

#include "absl/strings/str_format.h"

namespace gasworks::gpu {
namespace {

double Mebibytes(int64_t bytes) { return static_cast<double>(bytes) / (1 << 20); }

}  // namespace

MemoryBudget::MemoryBudget(int64_t limit_bytes, int64_t owner_limit_bytes, Metrics& metrics)
    : limit_(limit_bytes), owner_limit_(owner_limit_bytes), metrics_(metrics) {
  metrics_.memory_budget_bytes.Set(static_cast<double>(limit_));
}

absl::StatusOr<MemoryBudget::Reservation> MemoryBudget::Reserve(int64_t bytes,
                                                                const std::string& owner) {
  const bool possible = bytes <= limit_ && (owner.empty() || bytes <= owner_limit_);
  std::unique_lock lock(mutex_);
  for (bool hopeful = possible && reclaim_;;) {
    const bool over_quota = !owner.empty() && bytes > owner_limit_ - reserved_by_[owner];
    if (!over_quota && bytes <= limit_ - reserved_) break;
    if (!hopeful) {
      const int64_t limit = over_quota ? owner_limit_ : limit_;
      return absl::ResourceExhaustedError(absl::StrFormat(
          "this needs %.1f MiB of GPU memory, and %.1f of the server's %s of %.0f MiB are free; "
          "pause a session, lower the quality or try again shortly",
          Mebibytes(bytes), Mebibytes(limit - (over_quota ? reserved_by_[owner] : reserved_)),
          over_quota ? "--client-memory" : "--memory-budget", Mebibytes(limit)));
    }
    lock.unlock();
    hopeful = reclaim_(over_quota ? owner : "");
    lock.lock();
  }
  reserved_ += bytes;
  reserved_by_[owner] += bytes;
  metrics_.memory_reserved_bytes.Set(static_cast<double>(reserved_));
  return Reservation(this, {bytes, owner});
}

void MemoryBudget::Release(int64_t bytes, const std::string& owner) {
  const std::lock_guard lock(mutex_);
  reserved_ -= bytes;
  reserved_by_[owner] -= bytes;
  metrics_.memory_reserved_bytes.Set(static_cast<double>(reserved_));
}

int64_t MemoryBudget::ReservedBytes() const {
  const std::lock_guard lock(mutex_);
  return reserved_;
}

}  // namespace gasworks::gpu
