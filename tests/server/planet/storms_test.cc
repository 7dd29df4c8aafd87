#include "server/planet/gas_giant/storms.h"

#include "server/planet/gas_giant/units.h"
#include "tests/support/real_gpu.h"

namespace gasworks::gas_giant {
namespace {

Storms StormsOf(std::vector<std::string> edits) {
  edits.insert(edits.begin(), R"(bands=[{"south": -80, "north": 80, "speed": 100}])");
  const v1::GasGiant giant = StillGiant(edits).gas_giant();
  return {giant, SeededRandom(1), Zones(giant)};
}

TEST(Storms, DriftWithTheJetAsFarAsTheyAreAsked) {
  const Storms storms = StormsOf({R"(storms=[{"latitude": 60}, {"latitude": 60, "drift": 0.25}])"});
  const std::vector<Vortex> later = storms.At(10);
  EXPECT_NEAR(later[0].longitude, 10 * RadiansPerInterval(100) / 0.5, 1e-3);
  EXPECT_NEAR(later[1].longitude, later[0].longitude / 4, 1e-6);
}

TEST(Storms, GrowShrinkAndDieWithoutJumpsAndAreBornElsewhere) {
  const Storms storms =
      StormsOf({R"(population={"count": 1, "families": [{"storm": {"lifetime": 600}}]})"});
  int rebirths = 0;
  double largest = 0;
  Vortex before = storms.At(0)[0];
  for (int step = 1; step <= 1800; ++step) {
    const Vortex now = storms.At(Intervals(1.0 * step))[0];
    ASSERT_NEAR(now.presence, before.presence, 0.02);
    if (now.latitude != before.latitude) {
      ++rebirths;
      EXPECT_LT(now.presence, 0.001);
      EXPECT_LT(before.half_height, 0.5 * largest);
      largest = 0;
    }
    largest = std::max(largest, now.half_height);
    before = now;
  }
  EXPECT_EQ(rebirths, 3);
}

TEST(Storms, PopulationFollowsTheSharesAndOneMoreMovesNoOther) {
  const std::string families = R"(population.families=[
      {"share": 3, "storm": {"latitude": 40}}, {"share": 1, "storm": {"latitude": -40}}])";
  const std::vector<Vortex> fewer = StormsOf({families, "population.count=499"}).At(5);
  const std::vector<Vortex> all = StormsOf({families, "population.count=500"}).At(5);
  ASSERT_EQ(all.size(), 500);
  EXPECT_EQ(std::ranges::count_if(all, [](const Vortex& v) { return v.latitude > 0; }), 375);
  for (const Vortex& storm : fewer)
    EXPECT_EQ(std::ranges::count(all, storm.longitude, &Vortex::longitude), 1);
}

TEST(Storms, KeepTheirPlacesThroughAnUpdateUnlessItMovesThem) {
  constexpr double kNow = 500;
  const std::string three =
      R"(storms=[{"latitude": 10}, {"latitude": 30, "longitude": 5}, {"latitude": 50}])";
  const Storms before = StormsOf({three, "population.count=3"});
  Storms after = StormsOf({three, "population.count=3", "bands[0].speed=-40",
                           "storms[2].longitude=90", "storms[0]=null"});
  after.ContinueFrom(before, kNow);
  const std::vector<Vortex> was = before.At(kNow);
  const std::vector<Vortex> is = after.At(kNow);
  for (int i = 0; i < 3; ++i) EXPECT_NEAR(is[i].longitude, was[i].longitude, 1e-9);
  EXPECT_NEAR(is[3].longitude, was[4].longitude, 1e-9);
  EXPECT_NEAR(is[4].longitude, kPi / 2, 1e-9);
  EXPECT_LT(after.At(kNow + 1)[3].longitude, is[3].longitude);
}

TEST(Storms, ClusterIsARingOfCyclonesAroundACentralOne) {
  const std::vector<Vortex> cluster =
      StormsOf({R"(south_pole={"kind": "cluster", "count": 5, "radius": 10})"}).At(0);
  ASSERT_EQ(cluster.size(), 6);
  for (int i = 0; i < 6; ++i) {
    EXPECT_NEAR(glm::degrees(cluster[i].latitude), i < 5 ? -80 : -90, 1e-9);
    EXPECT_LT(cluster[i].spin, 0);
  }
}

}  // namespace
}  // namespace gasworks::gas_giant
