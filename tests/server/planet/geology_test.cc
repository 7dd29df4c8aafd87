// Physical facts about a world's coarse fields.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "server/gpu/cube_face.h"
#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

class World {
 public:
  explicit World(const std::vector<std::string>& edits)
      : simulation_(Simulate(RecipeOf(R"({"preset": "earthlike@2", "quality": "DRAFT"})", edits))),
        surface_(Must(simulation_->CurrentSurface({}))) {}

  // See shaders/solid/geology/texels.glsl.
  std::vector<Texel> Field(const std::string& name) const { return ReadCube(TextureOf(name)); }
  int Side() const { return TextureOf("reliefMap")->Side(); }

  size_t IndexOf(glm::dvec3 direction) const {
    glm::dvec3 seen(0);
    int face = 0;
    for (int other = 0; other < gpu::kCubeFaces; ++other) {
      const glm::dvec3 in_face = direction * glm::dmat3(gpu::FaceBasis(other));
      if (in_face.z > seen.z) std::tie(seen, face) = std::pair(in_face, other);
    }
    const glm::ivec2 texel = glm::min(
        glm::ivec2((glm::dvec2(seen) / seen.z + 1.0) * (Side() / 2.0)), glm::ivec2(Side() - 1));
    return (static_cast<size_t>(face) * Side() + texel.y) * Side() + texel.x;
  }

 private:
  const gpu::Texture* TextureOf(const std::string& name) const {
    return std::get<const gpu::Texture*>(surface_.uniforms.at(name));
  }

  std::unique_ptr<Simulation> simulation_;
  Surface surface_;
};

TEST(Geology, RiversRunDownhillToTheSeaAndGrowOnTheWay) {
  constexpr double kVisibleRiver = 0.015;
  for (const std::string cover : {"68", "35"}) {
    const World world({"seed=7", "solid.world.sea_cover=" + cover});
    const std::vector<Texel> relief = world.Field("reliefMap");
    const std::vector<Texel> rivers = world.Field("riverMap");
    int sources = 0;
    int arrived = 0;
    int grown = 0;
    int longest = 0;
    for (size_t source = 0; source < rivers.size(); ++source) {
      if (rivers[source].value.w < kVisibleRiver || relief[source].value.x <= 0) continue;
      ++sources;
      size_t here = source;
      size_t last = source;
      int length = 0;
      for (; relief[here].value.x > 0 && rivers[here].value.w > 0; ++length) {
        last = here;
        here = world.IndexOf(rivers[here].direction +
                             glm::dvec3(rivers[here].value) / static_cast<double>(world.Side()));
        ASSERT_LT(relief[here].value.x, relief[last].value.x);
      }
      arrived += relief[here].value.x <= 0;
      grown += rivers[last].value.w >= 0.9 * rivers[source].value.w;
      longest = std::max(longest, length);
    }
    EXPECT_GT(sources, 2000) << cover;
    EXPECT_GT(arrived, 0.98 * sources) << cover;
    EXPECT_GT(grown, 0.95 * sources) << cover;
    EXPECT_GT(longest, world.Side() / 4) << cover;
  }
}

TEST(Geology, LeeSidesOfRangesAreDrier) {
  constexpr double kFlank = 0.06;  // Radians from the crest.
  const World world({"seed=4", "solid.world.sea_cover=40"});
  const std::vector<Texel> relief = world.Field("reliefMap");
  const std::vector<Texel> ground = world.Field("groundMap");
  // The west's moisture over the east's, in the trades and in the westerlies.
  std::vector<double> trades;
  std::vector<double> westerlies;
  for (const Texel& crest : relief) {
    const glm::dvec3 east = kFlank * EastAt(LongitudeOf(crest.direction));
    const size_t west_side = world.IndexOf(crest.direction - east);
    const size_t east_side = world.IndexOf(crest.direction + east);
    const auto [low, high] = std::minmax(relief[west_side].value.x, relief[east_side].value.x);
    if (low <= 0 || crest.value.x < high + 0.15) continue;
    const double latitude = std::abs(glm::degrees(LatitudeOf(crest.direction)));
    const double excess = ground[west_side].value.x - ground[east_side].value.x;
    if (latitude < 25) trades.push_back(excess);
    if (latitude > 42 && latitude < 65) westerlies.push_back(excess);
  }
  const auto mean = [](const std::vector<double>& values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  };
  ASSERT_GT(std::min(trades.size(), westerlies.size()), 50);
  EXPECT_LT(mean(trades), -0.05);
  EXPECT_GT(mean(westerlies), 0.03);
}

}  // namespace
}  // namespace gasworks
