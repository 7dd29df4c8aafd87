#pragma once

#include <glm/ext/vector_uint4_sized.hpp>
#include <memory>
#include <span>

#include "absl/strings/string_view.h"

namespace gasworks {

// What the four channels of a pixel hold. Grey is repeated in the first three. The last is straight
// alpha, but in CMYK, where 0 is no ink.
enum class ColorModel { kGrey, kRgb, kCmyk };

// Converts pixels to 8-bit sRGB through an ICC profile. As in a browser, a profile that is empty,
// damaged or for another model is ignored. `Pixel` is glm::u8vec4 or glm::u16vec4.
template <typename Pixel>
class SrgbConverter {
 public:
  SrgbConverter(ColorModel model, absl::string_view profile);

  // Keeps alpha. `out` may be `pixels` itself.
  void Convert(std::span<const Pixel> pixels, glm::u8vec4* out) const;

 private:
  ColorModel model_;
  std::unique_ptr<void, void (*)(void*)> transform_;  // Null without a usable profile.
};

}  // namespace gasworks
