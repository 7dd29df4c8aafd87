#include "server/recipe/giant_palette.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/trigonometric.hpp>

namespace gasworks {
namespace {

// The ramp from dark to light, the accent, and the poles.
constexpr std::array<std::array<const char*, 6>, 7> kRealGiants = {{
    {"#7d5236", "#ab8460", "#cdbda5", "#e0e0d8", "#bd6a3c", "#747c80"},  // Jupiter.
    {"#5c4434", "#9a7658", "#b3b4b0", "#d6dde0", "#c2905c", "#4d6078"},  // Jupiter from Juno.
    {"#97794e", "#bfa372", "#dcc896", "#eee2bc", "#c48e58", "#7a8c8e"},  // Saturn.
    {"#5f939e", "#86b8c0", "#abd4d8", "#d4eae8", "#4f7f9a", "#c4dcd6"},  // Uranus.
    {"#22397c", "#3558a8", "#5580c8", "#9dbbe2", "#1b2a5e", "#3c5f9c"},  // Neptune from Voyager.
    {"#482626", "#783a30", "#a86040", "#d6a070", "#e8c490",
     "#34242e"},  // A hot Jupiter, as modelled.
    {"#36243c", "#68405c", "#a06c7c", "#d4aea8", "#cc8458",
     "#3c3450"},  // A brown dwarf, as modelled.
}};

Oklab FromPolar(double lightness, double chroma, double hue_degrees) {
  const double hue = glm::radians(hue_degrees);
  return {lightness, chroma * std::cos(hue), chroma * std::sin(hue)};
}

GiantPalette RealPalette(const SeededRandom& random) {
  const auto& colors = kRealGiants[random["giant"].Integer(0, kRealGiants.size() - 1)];
  const double turn = random["hue"].Normal(0, 7);
  const double richness = random["chroma"].Uniform(0.7, 1.05);
  const auto varied = [&](int i) {
    const Oklab lab = ToOklab(ToRgb(colors[i]));
    return FromPolar(lab.x, richness * std::hypot(lab.y, lab.z),
                     glm::degrees(std::atan2(lab.z, lab.y)) + turn);
  };
  return {{varied(0), varied(1), varied(2), varied(3)}, varied(4), varied(5)};
}

GiantPalette HarmoniousPalette(const SeededRandom& random) {
  constexpr double kCream = 85;
  // Any hue but the yellow-greens, which turn to mud when dark.
  const double hue = random["hue"].Uniform(150, 440);
  const double chroma = random["chroma"].Uniform(0.035, 0.07);
  const double darkest = random["darkest"].Uniform(0.34, 0.54);
  const double lightest = std::min(darkest + random["range"].Uniform(0.34, 0.48), 0.92);
  // The zones either lean toward cream, as thick ice cloud does, or oppose the belts.
  const bool opposed = random["opposed"].Chance(0.4);
  const double lean = std::clamp(std::remainder(kCream - hue, 360), -45.0, 45.0);
  const double light_hue =
      opposed ? (std::abs(std::remainder(hue - 40, 360)) < 70 ? 235 : 70) : hue + lean;
  const auto lightness = [&](double tone) { return std::lerp(darkest, lightest, tone); };
  return {.ramp = {FromPolar(darkest, 0.85 * chroma, hue - 0.3 * lean),
                   FromPolar(lightness(0.35), chroma, hue),
                   FromPolar(lightness(0.7), 0.6 * chroma, opposed ? light_hue : hue + 0.6 * lean),
                   FromPolar(lightest, 0.022, opposed ? light_hue : kCream)},
          .accent = FromPolar(lightness(0.5), 1.25 * chroma,
                              opposed ? light_hue - 20 : hue + random["accent"].Uniform(-50, 50)),
          .polar = FromPolar(lightness(0.22), 0.5 * chroma, hue - lean)};
}

}  // namespace

GiantPalette GiantPalette::Generate(const SeededRandom& random) {
  return random["real"].Chance(0.5) ? RealPalette(random) : HarmoniousPalette(random);
}

Oklab GiantPalette::Tone(double tone) const {
  const float place = std::clamp(static_cast<float>(tone), 0.0F, 1.0F) * 3;
  const int below = std::min(static_cast<int>(place), 2);
  return glm::mix(ramp[below], ramp[below + 1], place - static_cast<float>(below));
}

}  // namespace gasworks
