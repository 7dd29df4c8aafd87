#pragma once

#include <glm/vec2.hpp>
#include <stop_token>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "server/image/picture.h"
#include "server/image/pixel_budget.h"

// The decoder of each file format, and what they share. Their errors read on from the picture's
// name, as in "is a damaged PNG: ...".

namespace gasworks {

// A picture at its full size, and its part of the budget.
struct Decoded {
  PixelBudget::Reservation reservation;
  Picture stored;
  int orientation = 1;  // EXIF's, which `stored` has yet to be given.

  // These two see the picture upright.
  glm::ivec2 Size() const { return UprightSize({stored.width, stored.height}, orientation); }
  const glm::u8vec4& At(glm::ivec2 place) const { return UprightAt(stored, orientation, place); }
};

struct DecodeOptions {
  std::stop_token stop;  // Makes a decoder end early, with any result.
  // False for Image.version 1, which ignores colour profiles, and a PNG's orientation.
  bool use_metadata = true;
};

absl::StatusOr<Decoded> DecodePng(absl::string_view file, const DecodeOptions& options);
absl::StatusOr<Decoded> DecodeJpeg(absl::string_view file, const DecodeOptions& options);
absl::StatusOr<Decoded> DecodeWebp(absl::string_view file, const DecodeOptions& options);
absl::StatusOr<Decoded> DecodeTiff(absl::string_view file, const DecodeOptions& options);

// A blank picture, once the budget has room. Refuses more than 16384 x 8192 pixels' worth.
absl::StatusOr<Decoded> AllocatePicture(uint64_t width, uint64_t height,
                                        const std::stop_token& stop);

// From a JPEG file, or a block of EXIF with or without its "Exif" header. 1 if it has none.
int ExifOrientation(absl::string_view exif);

inline const unsigned char* UnsignedBytes(absl::string_view bytes) {
  return reinterpret_cast<const unsigned char*>(bytes.data());
}

inline absl::string_view ViewOfBytes(const void* bytes, size_t size) {
  return {static_cast<const char*>(bytes), size};
}

}  // namespace gasworks
