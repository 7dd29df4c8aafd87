#pragma once

#include <glm/vec2.hpp>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "gasworks/v1/image.pb.h"
#include "server/image/decoders.h"
#include "server/image/picture.h"

namespace gasworks {

// The newest Image.version.
inline constexpr uint32_t kImageVersion = 2;

// Any PNG, JPEG, WebP or TIFF of up to 16384 x 8192 pixels' worth, as an opaque, upright sRGB
// picture no larger than `max_size`. Thread-safe. To bound memory, it may wait for others; see
// PixelBudget.
absl::StatusOr<Picture> Decode(const v1::Image& image, glm::ivec2 max_size);

inline absl::StatusOr<Picture> Decode(const v1::Image& image, int max_side) {
  return Decode(image, glm::ivec2(max_side));
}

// The same at full size, with its alpha. Decoding another while holding one can wait for ever.
absl::StatusOr<Decoded> DecodeWhole(const v1::Image& image);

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

// The cheap part of Decode's checks: that the file starts like one of its formats.
absl::Status CheckSignature(const v1::Image& image);

// For the start of a message: the picture's name in quotes, or "the picture".
std::string NameOf(const v1::Image& image);

}  // namespace gasworks
