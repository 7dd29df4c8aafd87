// The references here take slower and plainer routes than the shaders: they search every nearby
// lattice point instead of walking a simplex, and count in doubles.

#include <glm/common.hpp>

#include "server/planet/field.h"
#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

constexpr glm::vec4 kOffset(3.3, -7.1, 0.4, 5.6);

uint32_t Hash(glm::ivec4 cell) {
  const glm::uvec4 parts =
      glm::uvec4(cell) * glm::uvec4(0x8DA6B343, 0xD8163841, 0xCB1AB31F, 0x9E3779B1);
  uint32_t key = parts.x + parts.y + parts.z + parts.w;
  key = (key ^ key >> 16) * 0x7FEB352D;
  return (key ^ key >> 15) * 0x846CA68B;
}

glm::dvec4 Gradient(glm::ivec4 cell, int dimensions) {
  glm::dvec4 gradient(0);
  for (int i = 0; i < dimensions; ++i)
    gradient[i] =
        std::ldexp(static_cast<int32_t>(Hash(cell) << i * (dimensions == 4 ? 8 : 10)), -31);
  return gradient;
}

// The lattice points from one below a place to two above it, along each dimension.
std::vector<glm::ivec4> Around(glm::dvec4 place, int dimensions) {
  std::vector<glm::ivec4> cells(1 << 2 * dimensions, glm::ivec4(0));
  for (int n = 0; n < std::ssize(cells); ++n) {
    for (int i = 0; i < dimensions; ++i)
      cells[n][i] = static_cast<int>(std::floor(place[i])) + (n >> 2 * i & 3) - 1;
  }
  return cells;
}

double Simplex(glm::dvec4 x, int dimensions) {
  const glm::dvec4 diagonal(1, 1, 1, dimensions == 4 ? 1 : 0);
  const double stretch = std::sqrt(dimensions + 1);
  double sum = 0;
  for (const glm::ivec4 cell : Around(
           x + diagonal * glm::dot(x, diagonal) * (stretch - 1) / (1.0 * dimensions), dimensions)) {
    const glm::dvec4 point = glm::dvec4(cell) - diagonal * glm::dot(glm::dvec4(cell), diagonal) *
                                                    (1 - 1 / stretch) / (1.0 * dimensions);
    sum += std::pow(std::max(0.5 - glm::dot(x - point, x - point), 0.0), 3) *
           glm::dot(Gradient(cell, dimensions), x - point);
  }
  return (dimensions == 4 ? 39 : 38) * sum;
}

double Perlin(glm::dvec4 x, int dimensions) {
  double sum = 0;
  for (const glm::ivec4 cell : Around(x, dimensions)) {
    double weight = 1;
    for (int i = 0; i < dimensions; ++i) {
      const double t = std::max(1 - std::abs(x[i] - cell[i]), 0.0);
      weight *= 6 * std::pow(t, 5) - 15 * std::pow(t, 4) + 10 * std::pow(t, 3);
    }
    sum += weight * glm::dot(Gradient(cell, dimensions), x - glm::dvec4(cell));
  }
  return (dimensions == 1 ? 2.4 : 1.85) * sum;
}

double Voronoi(glm::dvec4 x) {
  double nearest = 0.72;
  for (const glm::ivec4 cell : Around(x, 3))
    nearest = std::min(nearest, glm::distance(x, glm::dvec4(cell) + 0.28 * Gradient(cell, 3)));
  return 2.3 * (nearest - 0.49);
}

glm::dvec3 SimplexSlope(glm::dvec4 x) {
  glm::dvec3 slope;
  for (int axis = 0; axis < 3; ++axis) {
    glm::dvec4 step(0);
    step[axis] = 1e-5;
    slope[axis] = (Simplex(x + step, 3) - Simplex(x - step, 3)) / 2e-5;
  }
  return slope;
}

glm::dvec4 PlaceOf(const Texel& texel) { return {9.0 * texel.direction + glm::dvec3(kOffset), 0}; }

TEST(Noise, GradientMatchesFiniteDifferences) {
  for (const Texel& texel : Probe({{"noise.frag"}}, 12, {{"offset", glm::vec3(kOffset)}})) {
    ASSERT_LT(glm::distance(glm::dvec3(texel.value), SimplexSlope(PlaceOf(texel))), 1e-3);
  }
}

TEST(Noise, EveryKindMatchesItsDefinition) {
  for (const Texel& texel :
       Probe({{"noises.frag"}, {{"SECOND_SET", 0}}}, 12, {{"offset", kOffset}})) {
    const glm::dvec4 x = PlaceOf(texel);
    ASSERT_NEAR(texel.value[0], Simplex(x, 3), 1e-4);
    ASSERT_NEAR(texel.value[1], Perlin(x, 3), 1e-4);
    ASSERT_NEAR(texel.value[2], Voronoi(x), 1e-4);
    ASSERT_NEAR(texel.value[3], 0.34 * (glm::length(SimplexSlope(x)) - 2.39), 1e-3);
  }
  for (const Texel& texel :
       Probe({{"noises.frag"}, {{"SECOND_SET", 1}}}, 12, {{"offset", kOffset}})) {
    ASSERT_NEAR(texel.value[0], Simplex({glm::dvec3(PlaceOf(texel)), kOffset.w}, 4), 1e-4);
    ASSERT_NEAR(texel.value[1], Perlin(PlaceOf(texel), 1), 1e-4);
  }
}

TEST(Noise, AllKindsHaveTheMeanAndSpreadThatShadersRelyOn) {
  const std::vector<Texel> texels =
      Probe({{"noises.frag"}, {{"SECOND_SET", 0}}}, 64, {{"offset", kOffset}});
  glm::dvec4 mean(0);
  glm::dvec4 power(0);
  for (const Texel& texel : texels) {
    mean += texel.value / static_cast<double>(texels.size());
    power += texel.value * texel.value / static_cast<double>(texels.size());
  }
  for (int kind = 0; kind < 4; ++kind) {
    EXPECT_NEAR(mean[kind], 0, 0.04) << kind;
    EXPECT_NEAR(std::sqrt(power[kind]), 0.35, 0.05) << kind;
  }
}

std::vector<Texel> FieldOf(const std::string& json) {
  const v1::Noise noise = RecipeOf(R"({"solid": {"elevation": )" + json + "}}").solid().elevation();
  std::vector<glm::vec4> settings = FieldUniform(noise, SeededRandom(0));
  settings[1] = {0, 0, 0, settings[1].w};
  return Probe({{"field.frag"}}, 12, {{"settings", settings}});
}

TEST(Field, SumsOctavesThenMapsTheRangeThenTakesThePower) {
  const std::map<std::string, double (*)(double)> shapes = {
      {R"("ridge": false)", [](double n) { return (n + 1) / 2; }},
      {R"("turbulence": true)", [](double n) { return std::abs(n); }},
      {R"("ridge": true)", [](double n) { return std::pow(1 - std::abs(n), 2); }}};
  for (const auto& [option, shape] : shapes) {
    for (const Texel& texel :
         FieldOf("{" + option + R"(, "octaves": 3, "frequency": 2, "scale_y": 1.5, "lacunarity": 3,
                                          "persistence": 0.4, "range_low": -0.5, "range_high": 1.5, "power": 2})")) {
      double sum = 0;
      for (int i = 0; i < 3; ++i) {
        const glm::dvec3 x = texel.direction * glm::dvec3(2, 3, 2) * std::pow(3, i) +
                             glm::dvec3(17.3, -9.1, 5.7) * (1.0 * i);
        sum += std::pow(0.4, i) * shape(std::clamp(Simplex({x, 0}, 3), -1.0, 1.0));
      }
      ASSERT_NEAR(texel.value.y, std::pow(std::clamp(2 * sum / 1.56 - 0.5, 0.0, 1.0), 2), 1e-3)
          << option;
    }
  }
}

TEST(Field, TerracesAreFlatStepsJoinedByCliffs) {
  for (const double exponent : {1.0, 4.0, 17.0}) {
    for (const Texel& texel : FieldOf(absl::StrCat(
             R"({"octaves": 1, "terraces": 5, "terrace_smoothness": )", exponent, "}"))) {
      const double steps = 5 * texel.value.x;
      const double within = glm::fract(steps);
      const double climbed = within < 0.5 ? std::pow(2 * within, exponent) / 2
                                          : 1 - std::pow(2 - 2 * within, exponent) / 2;
      ASSERT_NEAR(texel.value.y, (std::floor(steps) + climbed) / 5, 1e-4);
    }
  }
}

TEST(Normals, MatchTheAnalyticSlopeEverywhereIncludingThePoles) {
  for (const Texel& texel : Probe({{"normal.frag"}}, 15, {{"reliefScale", 0.7}})) {
    const glm::dvec3 p = texel.direction;
    const glm::dvec3 gradient(1.5 * std::cos(5 * p.x) * p.y, 0.3 * std::sin(5 * p.x), 0.2);
    const glm::dvec3 slope = gradient - glm::dot(gradient, p) * p;
    ASSERT_LT(glm::distance(glm::dvec3(texel.value), glm::normalize(p - 0.7 * slope)), 0.005);
  }
}

}  // namespace
}  // namespace gasworks
