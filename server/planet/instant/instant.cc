#include "server/planet/instant/instant.h"

#include <glm/common.hpp>

#include "server/planet/stateless_generator.h"
#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks::instant {
namespace {

glm::vec2 Edges(double threshold, double softness) {
  return {threshold - softness / 2, threshold + softness / 2};
}

glm::vec3 Stretched(double frequency, double stretch) {
  return frequency * glm::dvec3(1, stretch, 1);
}

class Warped : public StatelessGenerator {
  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture*) const override {
    const v1::Warped& w = recipe.warped();
    const SeededRandom random = SurfaceRandom(recipe);
    // Half of the wandering is along the fourth axis, where the pattern changes without sliding.
    const glm::vec3 place = moment.DriftingOffset(random["warp"], w.speed());
    return {.shader = {{"surface/warped.glsl"}},
            .uniforms = {{"firstColor", ToRgb(w.first_color())},
                         {"secondColor", ToRgb(w.second_color())},
                         {"darkColor", ToRgb(w.dark_color())},
                         {"frequency", Stretched(w.frequency(), w.stretch())},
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

class Ridged : public StatelessGenerator {
  static constexpr int kRampSize = 2048;

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture* table) const override {
    const v1::Ridged& r = recipe.ridged();
    return {
        .shader = {{"surface/ridged.glsl"}},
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

class Banded : public StatelessGenerator {
  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture*) const override {
    const v1::Banded& b = recipe.banded();
    const SeededRandom random = SurfaceRandom(recipe);
    return {.shader = {{"surface/banded.glsl"}},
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

class Marbled : public StatelessGenerator {
  Surface SurfaceOf(const v1::Recipe& recipe, const Moment& moment,
                    const gpu::Texture*) const override {
    const v1::Marbled& m = recipe.marbled();
    const SeededRandom random = SurfaceRandom(recipe);
    return {.shader = {{"surface/marbled.glsl"}},
            .uniforms = {{"lightColor", ToRgb(m.light_color())},
                         {"firstColor", ToRgb(m.first_color())},
                         {"secondColor", ToRgb(m.second_color())},
                         {"thirdColor", ToRgb(m.third_color())},
                         {"darkColor", ToRgb(m.dark_color())},
                         {"frequency", Stretched(m.frequency(), m.stretch())},
                         {"offset", random["noise"].NoiseOffset()},
                         {"foldOffset", moment.DriftingOffset(random["fold"], m.speed())},
                         {"folds", glm::vec2(m.first_fold(), m.second_fold())},
                         {"octaves", static_cast<int>(m.octaves())},
                         {"persistence", m.persistence()},
                         {"contrast", m.contrast()}},
            .cost = 30};
  }
};

}  // namespace

std::unique_ptr<Generator> MakeWarped() { return std::make_unique<Warped>(); }
std::unique_ptr<Generator> MakeRidged() { return std::make_unique<Ridged>(); }
std::unique_ptr<Generator> MakeBanded() { return std::make_unique<Banded>(); }
std::unique_ptr<Generator> MakeMarbled() { return std::make_unique<Marbled>(); }

}  // namespace gasworks::instant
