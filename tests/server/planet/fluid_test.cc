#include <complex>

#include "absl/strings/str_format.h"
#include "tests/support/wind_tunnel.h"

namespace gasworks::gas_giant {
namespace {

double Harmonic(int degree, int order, glm::dvec3 p) {
  return std::sph_legendre(degree, order, std::acos(p.y)) * std::cos(order * LongitudeOf(p));
}

// The largest error, over the largest value, of the solution for one spherical harmonic.
double SolverError(int side, int degree, int order, double screening, int cycles) {
  gpu::Storage storage(TestGpu());
  gpu::Commands commands;
  Multigrid solver(side, storage, commands);
  const gpu::Texture* source = storage.Declare(gpu::Cube(gpu::Format::kR32F, side));
  const double eigenvalue = -degree * (degree + 1) - screening;
  WriteCube(source, [&](glm::dvec3 p) { return eigenvalue * Harmonic(degree, order, p); });
  const gpu::Texture* solution = solver.Solve(source, screening, cycles, commands);
  RunAll(commands);
  double error = 0;
  double largest = 0;
  for (const Texel& texel : ReadCube(solution)) {
    const double exact = Harmonic(degree, order, texel.direction);
    error = std::max(error, std::abs(texel.value.x - exact));
    largest = std::max(largest, std::abs(exact));
  }
  return error / largest;
}

TEST(Multigrid, SolvesSphericalHarmonics) {
  for (const auto& [degree, order] : {std::pair(1, 0), {2, 1}, {5, 3}, {12, 7}}) {
    for (const double screening : {30.0, 800.0, 13000.0}) {
      EXPECT_LT(SolverError(96, degree, order, screening, 10), 0.01) << degree << " " << screening;
    }
  }
}

TEST(Multigrid, ErrorFallsWithTheSquareOfTheTexel) {
  EXPECT_NEAR(SolverError(16, 5, 3, 30, 12) / SolverError(64, 5, 3, 30, 12), 16, 4);
}

TEST(Multigrid, TwoCyclesAreEnoughOnAnyGrid) {
  for (const int side : {48, 128, 192}) EXPECT_LT(SolverError(side, 8, 5, 30, 2), 0.06) << side;
}

v1::Recipe FluidGiant(std::vector<std::string> edits) {
  // An active, slowly nudged fluid, with no forcing unless it is asked for.
  edits.insert(edits.begin(),
               {"eddies.model=fluid", "eddies.patchiness=0", "eddies.lifetime=2000"});
  return StillGiant(edits);
}

TEST(Fluid, RossbyWaveDriftsWestAtTheAnalyticRate) {
  constexpr int kDegree = 6;
  constexpr int kOrder = 4;
  constexpr int kIntervals = 10;
  const v1::Recipe recipe =
      FluidGiant({"resolution=128", "eddies.beta=0.1", "eddies.deformation_radius=10"});
  WindTunnel tunnel(recipe);
  const auto phase = [&] {
    std::complex<double> sum = 0;
    for (const Texel& texel : ReadCube(tunnel.Air().FluidEddies()->Vorticity())) {
      const glm::dvec3 p = texel.direction;
      const double area = std::pow(std::max({std::abs(p.x), std::abs(p.y), std::abs(p.z)}), 3);
      sum += area * texel.value.x * std::sph_legendre(kDegree, kOrder, std::acos(p.y)) *
             std::polar(1.0, kOrder * LongitudeOf(p));
    }
    return std::arg(sum) / kOrder;
  };
  WriteCube(tunnel.Air().FluidEddies()->Vorticity(),
            [](glm::dvec3 p) { return 0.2 * Harmonic(kDegree, kOrder, p); });
  tunnel.RunIntervals(1);  // The wave has no wind until it has been solved for once.
  const double start = phase();
  tunnel.RunIntervals(kIntervals);

  const double twice_spin = 0.1 * 2 * (2 * kPi / 9.925) * kIntervalSteps;
  const double drift = -twice_spin / (kDegree * (kDegree + 1) + std::pow(glm::radians(10.0), -2));
  EXPECT_NEAR((phase() - start) / (drift * kIntervals), 1, 0.04);
}

TEST(Fluid, NearbyVorticesCircleEachOtherAndMerge) {
  WindTunnel tunnel(
      FluidGiant({"resolution=256", "eddies.beta=0", "eddies.deformation_radius=10"}));
  const auto blob = [](glm::dvec3 p, double longitude) {
    return std::exp(-std::pow(glm::distance(p, Direction(0, longitude)) / 0.07, 2));
  };
  const auto peak = [&] {
    return std::ranges::max(ReadCube(tunnel.Air().FluidEddies()->Vorticity()), {},
                            [](const Texel& texel) { return texel.value.x; })
        .direction;
  };
  WriteCube(tunnel.Air().FluidEddies()->Vorticity(),
            [&](glm::dvec3 p) { return blob(p, 0.09) + 0.98 * blob(p, -0.09); });
  tunnel.RunIntervals(8);
  EXPECT_GT(peak().y, 0.02);  // Anticlockwise, so the eastern one has gone north.
  EXPECT_LT(peak().z, 0.01);
  tunnel.RunIntervals(70);
  EXPECT_LT(glm::distance(peak(), Direction(0, 0)), 0.04);
}

double NorthwardWind(const WindTunnel& tunnel) {
  double fastest = 0;
  for (const Texel& texel : ReadCube(tunnel.Air().EddyWind()))
    fastest = std::max(fastest, std::abs(texel.value.y));
  return fastest / RadiansPerInterval(1);
}

TEST(Fluid, ShearRollsUpIntoBillowsWhereAnEvenWindDoesNot) {
  const auto after_a_nudge = [](int southern_speed) {
    WindTunnel tunnel(FluidGiant(
        {"resolution=256", "eddies.beta=0", "eddies.deformation_radius=10", "eddies.speed=0.3",
         absl::StrFormat(R"(bands=[{"south": 0, "north": 90, "speed": 30, "turbulence": 1},
                                   {"south": -90, "north": 0, "speed": %d, "turbulence": 1}])",
                         southern_speed)}));
    tunnel.RunIntervals(30);
    double fastest = 0;
    for (const Texel& texel : ReadCube(tunnel.Air().EddyWind())) {
      if (std::abs(texel.direction.y) < 0.2) fastest = std::max(fastest, std::abs(texel.value.y));
    }
    return fastest / RadiansPerInterval(1);
  };
  EXPECT_LT(after_a_nudge(30), 1);
  EXPECT_GT(after_a_nudge(-30), 10);
}

// Eight runs in which every pair of settings meets at all four pairs of ends.
class FluidExtremes : public ::testing::TestWithParam<int> {};

TEST_P(FluidExtremes, StaysBoundedForTenThousandSteps) {
  const auto end = [](int bits, double low, double high) {
    return __builtin_parity(GetParam() & bits) ? low : high;
  };
  WindTunnel tunnel(FluidGiant({
      "resolution=32",
      absl::StrCat("eddies.speed=", end(1, 0.01, 150)),
      absl::StrCat("eddies.size=", end(2, 1, 30)),
      absl::StrCat("eddies.lifetime=", end(3, 12, 2000)),
      absl::StrCat("eddies.beta=", end(4, 0, 3)),
      absl::StrCat("eddies.deformation_radius=", end(5, 0.5, 10)),
      absl::StrCat("eddies.patchiness=", end(6, 0, 1)),
      absl::StrCat("jets.speed=", end(7, -500, 500)),
      absl::StrCat("jets.frequency=", end(3, 0.5, 60)),
      R"(bands=[{"south": -90, "north": 0, "turbulence": 2, "speed": 600, "shear": -600}])",
      R"(storms=[{"radius": 20, "aspect": 8, "speed": 400, "inflow": 1, "outflow": 1, "wake": 2}])",
  }));
  tunnel.RunIntervals(100);
  const double early = NorthwardWind(tunnel);
  tunnel.RunIntervals(10'000 / kIntervalSteps - 99);
  EXPECT_LT(NorthwardWind(tunnel), 3 * early + 1);
  for (const Texel& texel : tunnel.Displacement(kIntervalSteps)) {
    ASSERT_LE(glm::length(texel.direction + glm::dvec3(texel.value)), 1.001);
  }
}

INSTANTIATE_TEST_SUITE_P(Ends, FluidExtremes, ::testing::Range(0, 8));

}  // namespace
}  // namespace gasworks::gas_giant
