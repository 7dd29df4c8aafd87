#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "server/gpu/caller.h"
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

  // A cache gives way before anything else does. Returns once the one before is no longer called.
  void SetCache(Reclaim reclaim);
  // What the cache would give up at once. Like a kernel's page cache, it is reported as free.
  void SetCachedBytes(int64_t bytes);

  // Fails with RESOURCE_EXHAUSTED, naming the limit, if `bytes` would not fit an empty budget.
  absl::Status CheckCouldFit(int64_t bytes, const std::string& owner) const;

  // Reclaims what it can, and waits up to a second for others to finish. If there is still no room,
  // fails with RESOURCE_EXHAUSTED, naming the limit.
  absl::StatusOr<Reservation> Reserve(int64_t bytes, const Caller& caller = {});

  int64_t LimitBytes() const { return limit_; }
  int64_t ReservedBytes() const;

 private:
  // The nearer of the two limits.
  struct Room {
    int64_t free_bytes;
    bool by_owner;
  };

  Room RoomFor(const std::string& owner) const ABSL_SHARED_LOCKS_REQUIRED(mutex_);
  void Add(int64_t bytes, const std::string& owner) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool ReclaimSome(const std::string& owner);
  void Release(int64_t bytes, const std::string& owner);
  // The flag and its value, for errors.
  std::string DescribeLimit(bool by_owner) const;

  const int64_t limit_;
  const int64_t owner_limit_;
  Metrics& metrics_;
  Reclaim reclaim_;
  absl::Mutex cache_mutex_;
  Reclaim reclaim_cache_ ABSL_GUARDED_BY(cache_mutex_);
  mutable absl::Mutex mutex_;
  int64_t cached_ ABSL_GUARDED_BY(mutex_) = 0;
  int64_t reserved_ ABSL_GUARDED_BY(mutex_) = 0;
  std::map<std::string, int64_t> reserved_by_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks::gpu
