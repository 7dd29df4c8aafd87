// A giant whose bands are bent by 4D noise, after Paléologue. See shaders/warped/surface.glsl.

#include "server/planet/stateless_generator.h"
#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks::warped {
namespace {

glm::vec2 Edges(double threshold, double softness) {
  return {threshold - softness / 2, threshold + softness / 2};
}

void Seed(v1::Recipe& recipe) {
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

class Warped : public StatelessGenerator {
  Seeders PresetSeeders() const override { return {{"warped@1", Seed}}; }

  absl::Status Recolor(const Swatches& swatches, const v1::Recipe& /*preset*/,
                       v1::Recipe& recipe) const override {
    v1::Warped& w = *recipe.mutable_warped();
    swatches.AssignTo({w.mutable_dark_color(), w.mutable_first_color(), w.mutable_second_color()});
    return absl::OkStatus();
  }

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture*) const override {
    const v1::Warped& w = recipe.warped();
    const SeededRandom random = SurfaceRandom(recipe);
    // Half of the wandering is along the fourth axis, where the pattern changes without sliding.
    const glm::vec3 place = moment.DriftingOffset(random["warp"], w.speed());
    return {.shader = {{"warped/surface.glsl"}},
            .uniforms = {{"firstColor", ToRgb(w.first_color())},
                         {"secondColor", ToRgb(w.second_color())},
                         {"darkColor", ToRgb(w.dark_color())},
                         {"frequency", glm::vec3(w.frequency() * glm::dvec3(1, w.stretch(), 1))},
                         {"offset", glm::vec4(place.z, place.y, 0, place.x)},
                         {"bandOffset", random["bands"].NoiseOffset().x},
                         {"warp", w.warp()},
                         {"warpOctaves", static_cast<int>(w.warp_octaves())},
                         {"bandOctaves", static_cast<int>(w.band_octaves())},
                         {"bandFrequency", w.band_frequency()},
                         {"persistence", w.persistence()},
                         {"lacunarity", w.lacunarity()},
                         {"darkEdges", Edges(w.dark_threshold(), w.dark_softness())},
                         {"secondEdges", Edges(w.second_threshold(), w.second_softness())}},
            .cost = 20};
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Warped>(); }

}  // namespace gasworks::warped
