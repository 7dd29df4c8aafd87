#include "server/gpu/memory_budget.h"

#include "absl/strings/str_format.h"

namespace gasworks::gpu {
namespace {

double Mebibytes(int64_t bytes) { return static_cast<double>(bytes) / (1 << 20); }

}  // namespace

MemoryBudget::MemoryBudget(int64_t limit_bytes, Metrics& metrics)
    : limit_(limit_bytes), metrics_(metrics) {
  metrics_.memory_budget_bytes.Set(static_cast<double>(limit_));
}

absl::StatusOr<MemoryBudget::Reservation> MemoryBudget::Reserve(int64_t bytes) {
  const std::lock_guard lock(mutex_);
  if (bytes > limit_ - reserved_) {
    return absl::ResourceExhaustedError(absl::StrFormat(
        "this needs %.1f MiB of GPU memory, and %.1f of the server's --memory-budget of %.0f MiB "
        "are free; delete a session or lower the quality",
        Mebibytes(bytes), Mebibytes(limit_ - reserved_), Mebibytes(limit_)));
  }
  reserved_ += bytes;
  metrics_.memory_reserved_bytes.Set(static_cast<double>(reserved_));
  return Reservation(this, {bytes});
}

void MemoryBudget::Release(int64_t bytes) {
  const std::lock_guard lock(mutex_);
  reserved_ -= bytes;
  metrics_.memory_reserved_bytes.Set(static_cast<double>(reserved_));
}

int64_t MemoryBudget::ReservedBytes() const {
  const std::lock_guard lock(mutex_);
  return reserved_;
}

}  // namespace gasworks::gpu
