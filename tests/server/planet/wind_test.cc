#include <complex>

#include "absl/strings/str_format.h"
#include "tests/support/wind_tunnel.h"

namespace gasworks::gas_giant {
namespace {

double Degrees(const Texel& texel) { return glm::degrees(LatitudeOf(texel.direction)); }

// The mean wind anticlockwise around a place, between two distances from it. All in degrees.
double Circulation(const std::vector<Texel>& wind, double latitude, double longitude, double inner,
                   double outer) {
  const glm::dvec3 centre = Direction(glm::radians(latitude), glm::radians(longitude));
  double sum = 0;
  int count = 0;
  for (const Texel& texel : wind) {
    const double distance = glm::degrees(glm::distance(texel.direction, centre));
    if (distance < inner || distance > outer) continue;
    sum += glm::dot(glm::dvec3(texel.value), glm::normalize(glm::cross(centre, texel.direction)));
    ++count;
  }
  return sum / count;
}

TEST(Wind, IsTangentAndFiniteEverywhereIncludingThePoles) {
  for (const char* preset : {"classic", "jupiter", "saturn", "hot-jupiter"}) {
    // An odd side puts a texel exactly on each pole.
    WindTunnel tunnel(RecipeOf("{}", {absl::StrCat("preset=", preset), "gas_giant.resolution=97"}));
    tunnel.RunIntervals(6);
    for (const Texel& texel : tunnel.Displacement(kIntervalSteps)) {
      ASSERT_NEAR(glm::length(texel.direction + glm::dvec3(texel.value)), 1, 2e-3) << preset;
      ASSERT_TRUE(std::isfinite(texel.value.w)) << preset;
    }
    for (const Texel& texel : ReadCube(tunnel.Air().EddyWind())) {
      const glm::dvec3 wind = texel.value;
      ASSERT_LE(std::abs(glm::dot(wind, texel.direction)), 2e-3 * glm::length(wind) + 1e-4)
          << preset;
    }
  }
}

TEST(Wind, SineJetsHaveTheirSpeedAndFrequency) {
  for (const Texel& texel : WindTunnel(StillGiant({"jets.speed=80", "jets.frequency=7"})).Wind()) {
    if (std::abs(Degrees(texel)) < 80) {
      ASSERT_NEAR(Eastward(texel), 80 * std::sin(7 * texel.direction.y), 1);
    }
  }
}

TEST(Wind, BandsBlowWithTheirSpeedAndShearAndGapsAreStill) {
  const auto recipe =
      StillGiant({R"(bands=[{"south": 10, "north": 40, "speed": 50, "shear": -60}])"});
  for (const Texel& texel : WindTunnel(recipe).Wind()) {
    const double latitude = Degrees(texel);
    if (std::abs(std::abs(latitude - 25) - 15) < 1.5) continue;
    ASSERT_NEAR(Eastward(texel), std::abs(latitude - 25) < 15 ? 50 - 2 * (latitude - 25) : 0, 1);
  }
}

TEST(Wind, MeanFollowsAMeasuredTableThroughJupitersEddiesAndStorms) {
  const auto table = [](double latitude) {
    return 45 * std::sin(latitude / 2.2) * std::cos(latitude / 60);
  };
  v1::Recipe recipe = RecipeOf("{}", {"gas_giant.resolution=192"});
  for (int latitude = -90; latitude <= 90; ++latitude) {
    v1::Jets::Sample& sample = *recipe.mutable_gas_giant()->mutable_jets()->add_profile();
    sample.set_latitude(latitude);
    sample.set_speed(table(latitude));
  }
  WindTunnel tunnel(recipe);
  tunnel.RunIntervals(40);
  std::map<long, std::pair<double, int>> rows;
  for (const Texel& texel : tunnel.Wind()) {
    auto& [sum, count] = rows[std::lround(Degrees(texel))];
    sum += Eastward(texel);
    ++count;
  }
  glm::dvec3 moments(0);
  for (const auto& [latitude, row] : rows) {
    const double mean = row.first / row.second;
    const double wanted = table(static_cast<double>(latitude));
    if (std::abs(latitude) < 75) moments += glm::dvec3(mean * wanted, mean * mean, wanted * wanted);
  }
  EXPECT_GT(moments.x / std::sqrt(moments.y * moments.z), 0.95);
}

TEST(Wind, StormsTurnTheRightWayForTheirKindAndHemisphere) {
  for (const auto& [kind, latitude, sense] : {std::tuple("oval", 30, -1),
                                              {"oval", -30, 1},
                                              {"barge", 30, 1},
                                              {"cyclone", -30, -1},
                                              {"cyclone", 90, 1}}) {
    const auto recipe = StillGiant({absl::StrFormat(
        R"(storms=[{"kind": "%s", "latitude": %d, "longitude": 70, "radius": 12, "aspect": 1, "speed": 90}])",
        kind, latitude)});
    EXPECT_GT(sense * Circulation(WindTunnel(recipe).Wind(), latitude, 70, 9, 13), 60)
        << kind << latitude;
  }
}

TEST(Wind, BigStormHasASlowCoreAFastCollarAndNoReachBeyond) {
  const auto wind = WindTunnel(StillGiant({"resolution=128", R"(storms=[
      {"latitude": -20, "radius": 12, "aspect": 1, "speed": 100, "pulse": 0}])"}))
                        .Wind();
  const double core_turn = Circulation(wind, -20, 0, 2, 3) / 2.5;
  const double collar_turn = Circulation(wind, -20, 0, 9, 11) / 10;
  EXPECT_GT(collar_turn, 2.5 * core_turn);
  EXPECT_NEAR(Circulation(wind, -20, 0, 24, 30), 0, 0.1);
}

TEST(Wind, GasEntersAStormInTheEastAndLeavesInTheWest) {
  const auto recipe = StillGiant({R"(storms=[{"latitude": 0, "radius": 12, "aspect": 1, "speed": 0,
                                             "inflow": 1, "outflow": 1}])"});
  int checked = 0;
  for (const Texel& texel : WindTunnel(recipe).Wind()) {
    const double longitude = glm::degrees(LongitudeOf(texel.direction));
    if (std::abs(Degrees(texel)) > 2 || std::abs(std::abs(longitude) - 12) > 1.5) continue;
    EXPECT_LT(Eastward(texel), -30);
    ++checked;
  }
  EXPECT_GT(checked, 4);
}

TEST(Wind, CurlEddiesLieBetweenTheJetsTurnWithTheShearAndChange) {
  constexpr double kFrequency = 6;
  WindTunnel tunnel(StillGiant({"resolution=256", "jets.speed=150", "jets.frequency=6",
                                "eddies.speed=30", "eddies.size=9", "eddies.patchiness=0"}));
  const std::vector<Texel> eddies = ReadCube(tunnel.Air().EddyWind());
  const int side = tunnel.Air().EddyWind()->Side();
  double between = 0;
  double in_jets = 0;
  int with_shear = 0;
  int against = 0;
  // On the +X face, texels run east along x and south along y.
  for (int i = side; i < side * (side - 1); ++i) {
    if (i % side == 0 || i % side == side - 1) continue;
    const double phase = kFrequency * eddies[i].direction.y;
    const double speed = glm::length(glm::dvec3(eddies[i].value));
    if (std::abs(std::cos(phase)) < 0.1) in_jets = std::max(in_jets, speed);
    if (std::abs(std::sin(phase)) > 0.5) continue;
    between = std::max(between, speed);
    // A vortex is where the wind turns rather than shears or stretches (Okubo and Weiss).
    const glm::dvec2 along_east(Eastward(eddies[i + 1]) - Eastward(eddies[i - 1]),
                                eddies[i + 1].value.y - eddies[i - 1].value.y);
    const glm::dvec2 along_north(Eastward(eddies[i - side]) - Eastward(eddies[i + side]),
                                 eddies[i - side].value.y - eddies[i + side].value.y);
    const double vorticity = along_east.y - along_north.x;
    const double turning = along_east.x * along_north.y - along_east.y * along_north.x;
    const bool eye = speed < 0.25 * std::abs(vorticity);
    if (eye && turning > 0.15 * vorticity * vorticity &&
        std::abs(vorticity) > RadiansPerInterval(20)) {
      ++((vorticity > 0) == (std::cos(phase) < 0) ? with_shear : against);
    }
  }
  EXPECT_GT(between, 2 * in_jets);
  EXPECT_GT(with_shear, 20);
  EXPECT_GT(with_shear, 10 * against);

  const auto likeness = [&](const std::vector<Texel>& later) {
    glm::dvec2 sums(0);
    for (size_t i = 0; i < later.size(); ++i) {
      sums += eddies[i].value.y * glm::dvec2(later[i].value.y, eddies[i].value.y);
    }
    return sums.x / sums.y;
  };
  tunnel.RunIntervals(1);
  EXPECT_GT(likeness(ReadCube(tunnel.Air().EddyWind())), 0.8);
  tunnel.RunIntervals(20);
  EXPECT_LT(likeness(ReadCube(tunnel.Air().EddyWind())), 0.2);
}

// The strongest harmonic of a function of longitude, and its amplitude.
std::pair<int, double> StrongestHarmonic(const std::function<double(double)>& of_degrees) {
  std::pair<int, double> best(0, 0);
  for (int harmonic = 1; harmonic <= 16; ++harmonic) {
    std::complex<double> sum = 0;
    for (int longitude = -180; longitude < 180; ++longitude) {
      sum +=
          of_degrees(longitude) * std::polar(1 / 180.0, harmonic * glm::radians(1.0 * longitude));
    }
    if (std::abs(sum) > best.second) best = {harmonic, std::abs(sum)};
  }
  return best;
}

// How far the white cap reaches from its pole, in degrees.
std::pair<int, double> CapOutline(const std::string& pole,
                                  const std::vector<std::string>& settings) {
  std::vector<std::string> edits = {
      "resolution=128", "advected.resolution=128", "spin_up=60",
      R"(bands=[{"south": -90, "north": 90, "color": "#000000"}])",
      pole + R"(={"kind": "polygon", "radius": 20, "color": "#ffffff"})"};
  edits.insert(edits.end(), settings.begin(), settings.end());
  const Map map = Panorama(StillGiant(edits), 720);
  const double side = pole == "north_pole" ? 1 : -1;
  return StrongestHarmonic([&](double longitude) {
    double reach = 0;
    for (int row = 0; row < 160; ++row)
      reach += map.AtPlace(side * (89.9 - row / 4.0), longitude).g / 255 / 4;
    return reach;
  });
}

TEST(Polygon, HasAsManyCornersAsStormsWithEitherPainter) {
  for (const int count : {5, 6, 8}) {
    for (const char* painter : {"painter=traced", "painter=advected"}) {
      const std::string pole = count == 8 ? "south_pole" : "north_pole";
      const auto [corners, depth] =
          CapOutline(pole, {painter, absl::StrCat(pole, ".count=", count)});
      EXPECT_EQ(corners, count) << painter;
      // With sides this flat, the outline's curvature would just reach zero.
      const double flat_sided = 20.0 / (count * count + 1);
      EXPECT_NEAR(depth / flat_sided, 1.3, 0.7) << painter << count;
    }
  }
}

TEST(Polygon, IsACircleWithoutItsStormsAndLopsidedWhenOneIsMoved) {
  EXPECT_LT(CapOutline("north_pole", {"north_pole.storm_speed=0"}).second, 0.05);
  EXPECT_LT(
      CapOutline("north_pole", {R"(north_pole.storms=[{"distance": 0.8, "size": 1.6}])"}).first, 3);
}

TEST(Polygon, ItsJetMeandersAroundTheStorms) {
  const auto wind =
      WindTunnel(StillGiant({"resolution=128", R"(north_pole={"kind": "polygon", "count": 5})"}))
          .Wind();
  std::vector<Texel> ring;
  std::ranges::copy_if(wind, std::back_inserter(ring),
                       [](const Texel& t) { return std::abs(Degrees(t) - 76) < 0.6; });
  const auto [waves, speed] = StrongestHarmonic([&](double longitude) {
    const glm::dvec3 p = Direction(glm::radians(76.0), glm::radians(longitude));
    const Texel nearest =
        std::ranges::min(ring, {}, [&](const Texel& t) { return glm::distance(t.direction, p); });
    return glm::dot(glm::dvec3(nearest.value),
                    NorthAt(glm::radians(76.0), LongitudeOf(nearest.direction)));
  });
  EXPECT_EQ(waves, 5);
  EXPECT_GT(speed, 10);
}

}  // namespace
}  // namespace gasworks::gas_giant
