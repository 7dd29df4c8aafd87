#pragma once

#include <glm/vec3.hpp>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace gasworks {

// Linear light, with sRGB's primaries.
using Rgb = glm::vec3;
// Lightness (0 to 1) and two opponent axes in Ottosson's Oklab, where distance is perceptual.
using Oklab = glm::vec3;

float SrgbToLinear(float encoded);
// The same for 0 to 255, from a table.
float SrgbByteToLinear(uint8_t encoded);
float LinearToSrgb(float linear);

// An opaque colour as CSS writes it: a name, rgb(), hsl(), or "#rrggbb" or "#rgb", whose '#' may be
// left out.
std::optional<Rgb> ParseColor(absl::string_view text);
// For colours of a resolved recipe, which are known to parse.
Rgb ToRgb(absl::string_view color);
// "#rrggbb", clipped to the gamut.
std::string ToHex(Rgb color);

// Of the sRGB values, with the hue in degrees.
Rgb FromHsv(double hue, double saturation, double value);
// Turns the hue and scales the saturation, as HSL has them.
Rgb Shifted(Rgb color, double degrees, double saturation);

Oklab ToOklab(Rgb color);
Rgb FromOklab(Oklab color);

// The same for the "#rrggbb" of a resolved recipe.
inline Oklab HexToOklab(absl::string_view color) { return ToOklab(ToRgb(color)); }
inline std::string OklabToHex(Oklab color) { return ToHex(FromOklab(color)); }

}  // namespace gasworks
