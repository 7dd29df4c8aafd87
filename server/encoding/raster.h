#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"

namespace gasworks {

// What the pixels of one picture are. They always travel as RGBA; a file keeps `channels` of that.
struct Raster {
  enum class Content { kColor, kData, kNormal };

  int width = 0;
  int height = 0;
  // 1 is grey. 2 is red and green, which formats without such a kind store with a blue.
  int channels = 3;
  // 8 and 16 are integers, with colour in sRGB and straight alpha. 32 is linear, premultiplied
  // floats.
  int bits = 8;
  Content content = Content::kColor;
  bool dithered = false;

  bool IsSrgb() const { return content == Content::kColor && bits < 32; }
  size_t PixelBytes() const { return bits / 2; }
  size_t RowBytes() const { return PixelBytes() * width; }
};

// Whole rows of a raster, from the top.
using Rows = std::span<const uint8_t>;

// Takes the next bytes of a file.
using Write = std::function<absl::Status(absl::string_view)>;

}  // namespace gasworks
