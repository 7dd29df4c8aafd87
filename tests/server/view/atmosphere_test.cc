#include <glm/exponential.hpp>

#include "server/view/lighting.h"
#include "tests/support/real_gpu.h"

namespace gasworks {
namespace {

constexpr double kHeight = 0.025;
constexpr double kKr = 0.0025;
constexpr double kKm = 0.0015;
constexpr double kG = 0.76;
const glm::dvec3 kRayleigh = kKr * glm::pow(glm::dvec3(0.65, 0.57, 0.475), glm::dvec3(-4));
const glm::dvec3 kExtinction = 4 * kPi * (kRayleigh + kKm) / kHeight;

double Density(glm::dvec3 p) { return std::exp(-4 * (glm::length(p) - 1) / kHeight); }

glm::dvec3 Sunlight(glm::dvec3 p, glm::dvec3 to_sun) {
  constexpr double kStride = 0.001;
  double air = 0;
  for (p += to_sun * (kStride / 2); glm::length(p) < 1.07; p += to_sun * kStride) {
    if (glm::length(p) < 1) return glm::dvec3(0);
    air += Density(p) * kStride;
  }
  return glm::exp(-kExtinction * air);
}

// O'Neil's integral by brute force, for a sun of irradiance pi. Returns light, and blue's
// transmittance.
glm::dvec4 Scattered(double miss, glm::dvec3 to_sun) {
  constexpr double kStride = 0.0005;
  const double cosine = -to_sun.z;
  const double mie = 1.5 * (1 - kG * kG) / (2 + kG * kG) * (1 + cosine * cosine) *
                     std::pow(1 + kG * kG - 2 * kG * cosine, -1.5);
  const glm::dvec3 scattering = (kRayleigh * 0.75 * (1 + cosine * cosine) + kKm * mie) / kHeight;
  glm::dvec3 light(0);
  double air = 0;
  for (glm::dvec3 p(miss, 0, 1.1); p.z > -0.5 && glm::length(p) > 1; p.z -= kStride) {
    if (glm::length(p) > 1.07) continue;
    light += kPi * scattering * Density(p) * kStride *
             glm::exp(-kExtinction * (air + Density(p) * kStride / 2)) * Sunlight(p, to_sun);
    air += Density(p) * kStride;
  }
  return {light, std::exp(-kExtinction.b * air)};
}

TEST(Atmosphere, MatchesTheScatteringIntegralOverTheDiscAndBeyondTheLimb) {
  const gpu::Uniforms air = UniformsOf(LightingOf(
      RecipeOf(R"({"atmosphere": {"height": 0.025, "kr": 0.0025, "km": 0.0015, "samples": 64}})")));
  int lit = 0;
  for (const double miss : {0.0, 0.7, 0.97, 1.004, 1.02}) {
    for (const Texel& texel : Probe({{"air.frag"}}, 2, gpu::Merged({{"miss", miss}}, air))) {
      const glm::dvec4 wanted = Scattered(miss, texel.direction);
      for (int i = 0; i < 4; ++i)
        ASSERT_NEAR(texel.value[i], wanted[i], 0.05 * wanted[i] + 5e-4) << miss << " " << i;
      lit += wanted.b > 0.02 ? 1 : 0;
    }
  }
  EXPECT_GT(lit, 40);
}

}  // namespace
}  // namespace gasworks
