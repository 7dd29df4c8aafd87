#include "server/recipe/color.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/mat3x3.hpp>
#include <glm/matrix.hpp>

#include "absl/strings/str_format.h"

namespace gasworks {
namespace {

// Written by rows, so they multiply from the right.
const glm::mat3 kRgbToCones(0.4122214708, 0.5363325363, 0.0514459929,  //
                            0.2119034982, 0.6806995451, 0.1073969566,  //
                            0.0883024619, 0.2817188376, 0.6299787005);
const glm::mat3 kConesToOklab(0.2104542553, 0.7936177850, -0.0040720468,  //
                              1.9779984951, -2.4285922050, 0.4505937099,  //
                              0.0259040371, 0.7827717662, -0.8086757660);

}  // namespace

float SrgbToLinear(float encoded) {
  return encoded <= 0.04045F ? encoded / 12.92F : std::pow((encoded + 0.055F) / 1.055F, 2.4F);
}

float SrgbByteToLinear(uint8_t encoded) {
  static const std::array<float, 256> kLinear = [] {
    std::array<float, 256> table{};
    for (int i = 0; i < 256; ++i) table[i] = SrgbToLinear(static_cast<float>(i) / 255);
    return table;
  }();
  return kLinear[encoded];
}

float LinearToSrgb(float linear) {
  linear = std::clamp(linear, 0.0F, 1.0F);
  return linear <= 0.0031308F ? linear * 12.92F : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

Rgb ToRgb(absl::string_view color) { return ParseColor(color).value_or(Rgb(0)); }

std::string ToHex(Rgb color) {
  const auto byte = [](float linear) { return std::lround(255 * LinearToSrgb(linear)); };
  return absl::StrFormat("#%02x%02x%02x", byte(color.r), byte(color.g), byte(color.b));
}

Rgb FromHsv(double hue, double saturation, double value) {
  Rgb color;
  for (int i = 0; i < 3; ++i) {
    const double away = std::abs(std::remainder(hue - 120 * i, 360)) / 60;
    color[i] =
        SrgbToLinear(static_cast<float>(value * (1 - saturation * std::clamp(away - 1, 0.0, 1.0))));
  }
  return color;
}

Rgb Shifted(Rgb color, double degrees, double saturation) {
  const glm::dvec3 c(LinearToSrgb(color.r), LinearToSrgb(color.g), LinearToSrgb(color.b));
  const double high = std::max({c.r, c.g, c.b});
  const double low = std::min({c.r, c.g, c.b});
  if (high == low) return color;
  const int top = c.r == high ? 0 : c.g == high ? 1 : 2;
  const double hue = 120 * top + 60 * (c[(top + 1) % 3] - c[(top + 2) % 3]) / (high - low);
  const double lightness = (high + low) / 2;
  const double reach = std::min({saturation * (high - low) / 2, lightness, 1 - lightness});
  return FromHsv(hue + degrees, 2 * reach / (lightness + reach), lightness + reach);
}

Oklab ToOklab(Rgb color) {
  const glm::vec3 cones = color * kRgbToCones;
  return glm::vec3(std::cbrt(cones.x), std::cbrt(cones.y), std::cbrt(cones.z)) * kConesToOklab;
}

Rgb FromOklab(Oklab color) {
  const glm::vec3 roots = color * glm::inverse(kConesToOklab);
  return (roots * roots * roots) * glm::inverse(kRgbToCones);
}

}  // namespace gasworks
