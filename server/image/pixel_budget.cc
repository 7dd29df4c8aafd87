#include "server/image/pixel_budget.h"

#include "server/sync/stoppable_lock.h"

namespace gasworks {

uint64_t& PixelBudget::InUseLike(uint64_t pixels) {
  constexpr uint64_t kSmallPerLargest = 8;
  return pixels <= largest_picture_ / kSmallPerLargest ? small_pixels_ : large_pixels_;
}

absl::StatusOr<PixelBudget::Reservation> PixelBudget::Reserve(uint64_t pixels,
                                                              const std::stop_token& stop) {
  StoppableLock lock(&mutex_, stop);
  uint64_t& in_use = InUseLike(pixels);
  if (!lock.Await([&] { return in_use + pixels <= largest_picture_; }))
    return absl::CancelledError("the call was cancelled");
  in_use += pixels;
  return Reservation(this, {pixels});
}

void PixelBudget::Release::operator()(PixelBudget* budget) const {
  const absl::MutexLock lock(&budget->mutex_);
  budget->InUseLike(pixels) -= pixels;
}

}  // namespace gasworks
