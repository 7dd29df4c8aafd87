// A giant of rough and calm bands, after Obermühlner. See shaders/banded/surface.glsl.

#include <algorithm>
#include <array>
#include <span>

#include "server/planet/stateless_generator.h"
#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks::banded {
namespace {

// The colours that Obermühlner picked from photographs, in sRGB.
constexpr std::array kJupiterColors = {"#55391c", "#dacfbd", "#75756e", "#956446"};
constexpr std::array kIceColors = {"#9ba7c4", "#94a3a3", "#4585e8", "#5e76cb", "#bbdbe8"};

void Seed(v1::Recipe& recipe) {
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

class Banded : public StatelessGenerator {
  Seeders PresetSeeders() const override { return {{"banded@1", Seed}}; }

  absl::Status Recolor(const Swatches& swatches, const v1::Recipe& /*preset*/,
                       v1::Recipe& recipe) const override {
    v1::Banded& b = *recipe.mutable_banded();
    swatches.AssignTo({b.mutable_third_color(), b.mutable_second_color(), b.mutable_first_color()});
    return absl::OkStatus();
  }

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture*) const override {
    const v1::Banded& b = recipe.banded();
    const SeededRandom random = SurfaceRandom(recipe);
    return {.shader = {{"banded/surface.glsl"}},
            .uniforms = {{"firstColor", ToRgb(b.first_color())},
                         {"secondColor", ToRgb(b.second_color())},
                         {"thirdColor", ToRgb(b.third_color())},
                         {"bandFrequencies", glm::vec2(b.second_frequency(), b.third_frequency())},
                         {"bandAmounts", glm::vec2(b.second_amount(), b.third_amount())},
                         {"bandOffsets", random["bands"].NoiseOffset()},
                         {"offset", moment.DriftingOffset(random["noise"], b.speed())},
                         {"turbulence", b.turbulence()},
                         {"turbulenceBands", b.turbulence_bands()},
                         {"frequency", b.frequency()},
                         {"persistence", b.persistence()},
                         {"octaves", static_cast<int>(b.octaves())},
                         {"shear", b.shear()},
                         {"symmetry", b.symmetry()}},
            .cost = 20};
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Banded>(); }

}  // namespace gasworks::banded
