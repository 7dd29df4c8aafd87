#pragma once

#include <cstdint>
#include <memory>
#include <mutex>

#include "absl/status/statusor.h"
#include "server/telemetry/metrics.h"

namespace gasworks::gpu {

// Bytes of GPU memory that may be in use at once. Thread-safe.
class MemoryBudget {
  struct Return {
    void operator()(MemoryBudget* budget) const { budget->Release(bytes); }
    int64_t bytes;
  };

 public:
  // Bytes set aside, returned on destruction. Move-only.
  using Reservation = std::unique_ptr<MemoryBudget, Return>;

  MemoryBudget(int64_t limit_bytes, Metrics& metrics);

  // Fails with RESOURCE_EXHAUSTED, naming the limit, when `bytes` does not fit.
  absl::StatusOr<Reservation> Reserve(int64_t bytes);

  int64_t LimitBytes() const { return limit_; }
  int64_t ReservedBytes() const;

 private:
  void Release(int64_t bytes);

  const int64_t limit_;
  Metrics& metrics_;
  mutable std::mutex mutex_;
  int64_t reserved_ = 0;
};

}  // namespace gasworks::gpu
