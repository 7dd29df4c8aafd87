#include <algorithm>
#include <array>
#include <glm/common.hpp>
#include <span>

#include "server/recipe/generate.h"
#include "server/recipe/generate_palette.h"
#include "server/recipe/seeds.h"

namespace gasworks {
namespace {

// The colours that Obermühlner picked from photographs, in sRGB.
constexpr std::array kJupiterColors = {"#55391c", "#dacfbd", "#75756e", "#956446"};
constexpr std::array kIceColors = {"#9ba7c4", "#94a3a3", "#4585e8", "#5e76cb", "#bbdbe8"};

}  // namespace

void GenerateWarped(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["warped"];
  const auto bright = [&](const char* name, double hue, double dimmest) {
    return ToHex(FromHsv(hue, random[name]["saturation"].Uniform(0.14, 0.38),
                         random[name]["value"].Uniform(dimmest, 0.92)));
  };
  const double hue = random["hue"].Normal(211, 13);
  v1::Warped& warped = *recipe.mutable_warped();
  warped.set_first_color(bright("first", hue, 0.65));
  warped.set_second_color(bright("second", hue + 180, 0.84));
  warped.set_dark_color(ToHex(FromHsv(random["dark_hue"].Normal(0, 180),
                                      random["dark_saturation"].Uniform(0.15, 0.45),
                                      random["dark_value"].Uniform(0.18, 0.3))));
  warped.set_frequency(1.4);
  warped.set_persistence(0.58);
  warped.set_dark_softness(0.55);
  warped.set_second_softness(0.8);
  warped.set_stretch(RoundTo3Digits(random["stretch"].Uniform(2.6, 4)));
  warped.set_warp(RoundTo3Digits(random["warp"].Uniform(0.6, 1.4)));
  warped.set_band_frequency(RoundTo3Digits(random["bands"].LogUniform(0.45, 1)));
}

// Stops of random width and tone, as a few broad bands with finer ones inside them.
void GenerateRamp(v1::Recipe& recipe) {
  constexpr int kStops = 96;
  const SeededRandom random = SurfaceRandom(recipe)["ramp"];
  const GiantPalette palette = GiantPalette::Invent(random["palette"]);
  recipe.mutable_ridged()->clear_ramp();
  double band_tone = 0.5;
  double smooth_tone = band_tone;
  for (int i = 0; i < kStops; ++i) {
    if (random["edge"][i].Chance(0.22)) band_tone = random["tone"][i].Uniform(0.05, 1);
    smooth_tone = std::lerp(smooth_tone, band_tone, 0.6);
    const double polar = glm::smoothstep(0.6, 1.0, std::abs(2.0 * i / (kStops - 1) - 1));
    const Oklab color = palette.Tone(smooth_tone + random["shade"][i].Uniform(-0.14, 0.14));
    recipe.mutable_ridged()->add_ramp(
        ToHex(FromOklab(glm::mix(color, palette.polar, static_cast<float>(0.7 * polar)))));
  }
}

void GenerateRidged(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["ridged"];
  GenerateRamp(recipe);
  recipe.mutable_ridged()->set_stretch(RoundTo3Digits(random["stretch"].Uniform(2.5, 4)));
  recipe.mutable_ridged()->set_fractal_amount(
      RoundTo3Digits(random["fractal"].Uniform(0.008, 0.02)));
  recipe.mutable_ridged()->set_ridge_amount(RoundTo3Digits(random["ridge"].Uniform(0.008, 0.018)));
}

void GenerateBanded(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["banded"];
  using Palette = std::span<const char* const>;
  const Palette palette =
      random["ice"].Chance(0.45) ? Palette(kIceColors) : Palette(kJupiterColors);
  std::vector<std::string> colors;
  for (const char* color : palette) {
    Rgb varied = ToRgb(color);
    // Mostly together, as channels that go their own ways by a tenth turn grey to green or pink.
    for (int i = 0; i < 3; ++i) {
      const double change =
          random[color].Uniform(-0.07, 0.07) + random[color][i].Uniform(-0.03, 0.03);
      varied[i] = SrgbToLinear(LinearToSrgb(varied[i]) * static_cast<float>(1 + change));
    }
    colors.push_back(ToHex(varied));
  }
  // The lightest is the base. The darkest and one of the rest make the bands.
  std::ranges::sort(colors, {}, [](const std::string& color) { return -ToOklab(ToRgb(color)).x; });
  colors = {colors.front(),
            colors[random["middle"].Integer(1, static_cast<int>(colors.size()) - 2)],
            colors.back()};
  if (random["swap"].Chance(0.3)) std::swap(colors[1], colors[2]);
  v1::Banded& banded = *recipe.mutable_banded();
  banded.set_first_color(colors[0]);
  banded.set_second_color(colors[1]);
  banded.set_third_color(colors[2]);
  banded.set_second_frequency(RoundTo3Digits(random["second"].Uniform(4, 14)));
  banded.set_third_frequency(RoundTo3Digits(random["third"].Uniform(3, 10)));
  banded.set_turbulence(RoundTo3Digits(random["turbulence"].Uniform(0.04, 0.11)));
  banded.set_turbulence_bands(RoundTo3Digits(random["turbulence_bands"].Uniform(3, 6)));
}

void GenerateMarbled(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["marbled"];
  const GiantPalette palette = GiantPalette::Invent(random["palette"]);
  v1::Marbled& marbled = *recipe.mutable_marbled();
  marbled.set_light_color(ToHex(FromOklab(palette.Tone(1))));
  marbled.set_first_color(ToHex(FromOklab(palette.Tone(0.72))));
  marbled.set_second_color(ToHex(FromOklab(palette.Tone(0.3))));
  marbled.set_third_color(ToHex(FromOklab(palette.accent)));
  marbled.set_dark_color(ToHex(FromOklab(palette.Tone(0) * 0.75F)));
  marbled.set_frequency(0.7);
  marbled.set_stretch(RoundTo3Digits(random["stretch"].Uniform(3.5, 6)));
}

}  // namespace gasworks
