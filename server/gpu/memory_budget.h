#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <string>

#include "absl/status/statusor.h"
#include "server/telemetry/metrics.h"

namespace gasworks::gpu {

// Bytes of GPU memory that may be in use at once, in all and by each named owner. Thread-safe.
class MemoryBudget {
  struct Return {
    void operator()(MemoryBudget* budget) const { budget->Release(bytes, owner); }
    int64_t bytes;
    std::string owner;
  };

 public:
  // Bytes set aside, returned on destruction. Move-only.
  using Reservation = std::unique_ptr<MemoryBudget, Return>;
  // Frees something that can be had again later, and says whether there was any. Unless `owner` is
  // empty, it must be that owner's.
  using Reclaim = std::function<bool(const std::string& owner)>;

  MemoryBudget(int64_t limit_bytes, int64_t owner_limit_bytes, Metrics& metrics);

  // Not while another thread may be in Reserve.
  void SetReclaim(Reclaim reclaim) { reclaim_ = std::move(reclaim); }

  // Fails with RESOURCE_EXHAUSTED, naming the limit, when no room can be made for `bytes`.
  absl::StatusOr<Reservation> Reserve(int64_t bytes, const std::string& owner = "");

  int64_t LimitBytes() const { return limit_; }
  int64_t ReservedBytes() const;

 private:
  void Release(int64_t bytes, const std::string& owner);

  const int64_t limit_;
  const int64_t owner_limit_;
  Metrics& metrics_;
  Reclaim reclaim_;
  mutable std::mutex mutex_;
  int64_t reserved_ = 0;
  std::map<std::string, int64_t> reserved_by_;
};

}  // namespace gasworks::gpu
