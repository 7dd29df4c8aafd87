// A giant of a colour ramp shifted by noise, after Seed of Andromeda. See
// shaders/ridged/surface.glsl.

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>

#include "server/planet/stateless_generator.h"
#include "server/recipe/color.h"
#include "server/recipe/giant_palette.h"
#include "server/recipe/seeds.h"

namespace gasworks::ridged {
namespace {

constexpr int kRampSize = 2048;

// Stops of random width and tone, as a few broad bands with finer ones inside them.
void SeedRamp(v1::Recipe& recipe) {
  constexpr int kStops = 96;
  const SeededRandom random = SurfaceRandom(recipe)["ramp"];
  const GiantPalette palette = GiantPalette::Generate(random["palette"]);
  recipe.mutable_ridged()->clear_ramp();
  double band_tone = 0.5;
  double smooth_tone = band_tone;
  for (int i = 0; i < kStops; ++i) {
    if (random["edge"][i].Chance(0.22)) band_tone = random["tone"][i].Uniform(0.05, 1);
    smooth_tone = std::lerp(smooth_tone, band_tone, 0.6);
    const double polar = glm::smoothstep(0.6, 1.0, std::abs(2.0 * i / (kStops - 1) - 1));
    const Oklab color = palette.Tone(smooth_tone + random["shade"][i].Uniform(-0.14, 0.14));
    recipe.mutable_ridged()->add_ramp(
        OklabToHex(glm::mix(color, palette.polar, static_cast<float>(0.7 * polar))));
  }
}

void Seed(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["ridged"];
  SeedRamp(recipe);
  recipe.mutable_ridged()->set_stretch(RoundTo3Digits(random["stretch"].Uniform(2.5, 4)));
  recipe.mutable_ridged()->set_fractal_amount(
      RoundTo3Digits(random["fractal"].Uniform(0.008, 0.02)));
  recipe.mutable_ridged()->set_ridge_amount(RoundTo3Digits(random["ridge"].Uniform(0.008, 0.018)));
}

class Ridged : public StatelessGenerator {
  Seeders PresetSeeders() const override { return {{"ridged@1", Seed}}; }

  void SeedMissing(v1::Recipe& recipe) const override {
    if (recipe.ridged().ramp().empty()) SeedRamp(recipe);
  }

  absl::Status Recolor(const Swatches& swatches, const v1::Recipe& /*preset*/,
                       v1::Recipe& recipe) const override {
    v1::Ridged& ridged = *recipe.mutable_ridged();
    // Without a strip, each stop keeps its rank in lightness.
    Colors ramp = swatches.strip;
    if (ramp.empty()) {
      for (const std::string& stop : ridged.ramp()) {
        const auto darker = std::ranges::count_if(ridged.ramp(), [&](const std::string& other) {
          return HexToOklab(other).x < HexToOklab(stop).x;
        });
        ramp.push_back(swatches.Ranked(static_cast<double>(darker) / ridged.ramp_size()));
      }
    }
    ridged.clear_ramp();
    for (const Oklab& color : ramp) ridged.add_ramp(OklabToHex(color));
    return absl::OkStatus();
  }

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture* table) const override {
    const v1::Ridged& r = recipe.ridged();
    return {
        .shader = {{"ridged/surface.glsl"}},
        .uniforms = {{"ramp", table},
                     {"offset", moment.DriftingOffset(SurfaceRandom(recipe)["noise"], r.speed())},
                     {"stretch", r.stretch()},
                     {"octaves", static_cast<int>(r.octaves())},
                     {"fractalNoise", glm::vec3(r.fractal_amount(), r.fractal_frequency(),
                                                r.fractal_persistence())},
                     {"ridgedNoise",
                      glm::vec3(r.ridge_amount(), r.ridge_frequency(), r.ridge_persistence())},
                     {"storms",
                      glm::vec3(r.storm_amount(), r.storm_frequency(), r.storm_threshold())}},
        .cost = 20};
  }

  gpu::TextureShape TableShape() const override {
    return gpu::Table(gpu::Format::kRgba32F, kRampSize);
  }

  std::vector<glm::vec4> Table(const v1::Recipe& recipe) const override {
    const auto& ramp = recipe.ridged().ramp();
    std::vector<glm::vec4> table;
    for (int i = 0; i < kRampSize; ++i) {
      const float stop =
          (1 - (static_cast<float>(i) + 0.5F) / kRampSize) * static_cast<float>(ramp.size() - 1);
      const int north = static_cast<int>(stop);
      const int south = std::min(north + 1, ramp.size() - 1);
      table.emplace_back(glm::mix(ToRgb(ramp[north]), ToRgb(ramp[south]), glm::fract(stop)), 1);
    }
    return table;
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Ridged>(); }

}  // namespace gasworks::ridged
