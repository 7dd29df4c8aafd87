#pragma once

#include <stop_token>

#include "absl/status/statusor.h"
#include "gasworks/v1/image.pb.h"
#include "server/recipe/picture.h"

namespace gasworks {

// Any PNG or JPEG of up to 16384 x 8192 pixels' worth, as an opaque, upright picture with no side
// longer than `max_side`. Thread-safe. To bound memory, it may wait for others; see PixelBudget.
absl::StatusOr<Picture> Decode(const v1::Image& image, int max_side);

// While one lives, Decode on its thread fails with CANCELLED soon after `stop`. Pictures are
// decoded deep within recipes and generators, which otherwise know nothing of calls.
class ScopedDecodeStop {
 public:
  explicit ScopedDecodeStop(std::stop_token stop);
  ScopedDecodeStop(const ScopedDecodeStop&) = delete;
  ScopedDecodeStop& operator=(const ScopedDecodeStop&) = delete;
  ~ScopedDecodeStop();

 private:
  std::stop_token outer_;
};

// The cheap part of Decode's checks: that the file starts like a PNG or a JPEG.
absl::Status CheckSignature(const v1::Image& image);

}  // namespace gasworks
