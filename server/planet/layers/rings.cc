#include "server/planet/layers/rings.h"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/exponential.hpp>

#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks {
namespace {

constexpr int kSamples = 8191;
constexpr int kOctaves = 8;

// Value noise with a spread of about 0.5. Rings have almost as much structure at small scales as
// at large, so its octaves fall off slowly.
double Ringlets(const SeededRandom& random, double x) {
  double sum = 0;
  double amplitude = 0.62;
  for (int octave = 0; octave < kOctaves; ++octave, x *= 2.1, amplitude *= 0.8) {
    const auto cell = static_cast<int64_t>(std::floor(x));
    const SeededRandom row = random[octave];
    sum += amplitude * std::lerp(row[cell].Uniform(-1, 1), row[cell + 1].Uniform(-1, 1),
                                 glm::smoothstep(0.2, 0.8, glm::fract(x)));
  }
  return sum;
}

// Premultiplied colour and opacity.
glm::dvec4 ProfileAt(const v1::Rings& rings, const SeededRandom& density, const SeededRandom& tint,
                     double radius) {
  const auto band = std::find_if(
      rings.bands().rbegin(), rings.bands().rend(),
      [&](const v1::Rings::Band& one) { return one.inner() <= radius && radius <= one.outer(); });
  if (band == rings.bands().rend()) return glm::dvec4(0);
  const double structure = rings.ringlets() * Ringlets(density, radius / rings.ringlet_width());
  double depth = -std::log(std::max(1 - band->opacity(), 1e-3)) * std::exp(0.8 * structure);
  for (const v1::Rings::Moon& moon : rings.moons()) {
    depth *= glm::smoothstep(0.47, 0.53, std::abs(radius - moon.orbit()) / moon.gap());
  }
  // Dense ringlets are brighter, and dust makes some of them redder.
  const double dust = rings.color_variety() * Ringlets(tint, radius / rings.ringlet_width() / 2);
  const glm::dvec3 color = glm::dvec3(ToRgb(band->color())) * std::exp(0.22 * structure) *
                           glm::exp(-dust * glm::dvec3(0.1, 0.17, 0.27));
  return glm::dvec4(glm::min(color, 1.0), 1) * (1 - std::exp(-depth));
}

}  // namespace

glm::dvec2 RingRadii(const v1::Rings& rings) {
  return {std::ranges::min(rings.bands(), {}, &v1::Rings::Band::inner).inner(),
          std::ranges::max(rings.bands(), {}, &v1::Rings::Band::outer).outer()};
}

Layer RingLayerOf(const v1::Recipe& recipe, const Moment& moment) {
  const v1::Rings& rings = recipe.rings();
  const glm::dvec2 radii = RingRadii(rings);
  const auto profile = [&recipe, &rings, radii](gpu::Storage& storage, gpu::Commands& commands) {
    const SeededRandom density = RingRandom(recipe)["density"];
    const SeededRandom tint = RingRandom(recipe)["tint"];
    glm::dvec4 sum(0);
    std::vector<glm::vec4> sums = {sum};
    for (int i = 0; i < kSamples; ++i) {
      sum += ProfileAt(rings, density, tint, std::lerp(radii.x, radii.y, (i + 0.5) / kSamples));
      sums.emplace_back(sum);
    }
    const gpu::Texture* table = storage.Declare(gpu::Table(gpu::Format::kRgba32F, kSamples + 1));
    commands.Add(gpu::UploadOf(table, sums));
    return gpu::Uniforms{{"ringSums", table},
                         {"fringeColor", glm::vec3(sum / std::max(sum.a, 1e-9))}};
  };
  std::vector<glm::vec4> moons;
  for (const v1::Rings::Moon& moon : rings.moons()) {
    const double degrees_per_step = 360 / (rings.orbit_period() * std::pow(moon.orbit(), 1.5));
    moons.emplace_back(moon.orbit(), glm::radians(moon.longitude()) + moment.Turn(degrees_per_step),
                       moon.gap() / 2, moon.waves());
  }
  return {.uniforms = {{"ringRadii", glm::vec2(radii)},
                       {"moonCount", rings.moons_size()},
                       {"moons", moons}},
          .inputs = {{"rings", profile}}};
}

}  // namespace gasworks
