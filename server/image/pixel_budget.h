#pragma once

#include <cstdint>
#include <memory>
#include <stop_token>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"

namespace gasworks {

// Bounds the pixels of all the pictures that are being decoded, and so their memory. Small and
// large pictures each have room for the largest picture, so small ones never wait for large.
// Thread-safe.
class PixelBudget {
  struct Release {
    void operator()(PixelBudget* budget) const;
    uint64_t pixels;
  };

 public:
  // Returns its pixels on destruction.
  using Reservation = std::unique_ptr<PixelBudget, Release>;

  explicit PixelBudget(uint64_t largest_picture) : largest_picture_(largest_picture) {}

  // Waits until `pixels`, at most the largest picture's, fit. CANCELLED if `stop` comes first.
  absl::StatusOr<Reservation> Reserve(uint64_t pixels, const std::stop_token& stop);

 private:
  // The pixels in use by pictures of this one's class, small or large.
  uint64_t& InUseLike(uint64_t pixels) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);

  const uint64_t largest_picture_;
  absl::Mutex mutex_;
  uint64_t small_pixels_ ABSL_GUARDED_BY(mutex_) = 0;
  uint64_t large_pixels_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace gasworks
