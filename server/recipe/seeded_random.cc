#include "server/recipe/seeded_random.h"

#include <cmath>
#include <numbers>

namespace gasworks {
namespace {

// One round of SplitMix64 (Steele, Lea and Flood, 2014). A bijection, so no seed is lost.
uint64_t Mix(uint64_t x) {
  x += 0x9E3779B97F4A7C15;
  x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
  x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
  return x ^ (x >> 31);
}

constexpr double kTurn = 2 * std::numbers::pi;

}  // namespace

SeededRandom::SeededRandom(uint64_t seed) : state_(Mix(seed)) {}

SeededRandom SeededRandom::operator[](absl::string_view name) const {
  uint64_t state = state_;
  for (const unsigned char letter : name) state = Mix(state ^ letter);
  return SeededRandom(state);
}

SeededRandom SeededRandom::operator[](int64_t index) const {
  return SeededRandom(state_ ^ Mix(static_cast<uint64_t>(index)));
}

double SeededRandom::Uniform(double low, double high) const {
  return low + (high - low) * std::ldexp(static_cast<double>(state_ >> 11), -53);
}

double SeededRandom::LogUniform(double low, double high) const {
  return low * std::pow(high / low, Uniform());
}

int SeededRandom::Integer(int low, int high) const {
  return low + static_cast<int>(Uniform(0, high - low + 1));
}

// Box and Muller's transform. 1 - Uniform() is never 0.
double SeededRandom::Normal(double mean, double deviation) const {
  const double radius = std::sqrt(-2 * std::log(1 - (*this)[0].Uniform()));
  return mean + deviation * radius * std::cos((*this)[1].Uniform(0, kTurn));
}

glm::vec3 SeededRandom::NoiseOffset(double distance) const {
  constexpr double kRange = 200;
  constexpr double kCircleRadius = 50;
  const double angle = (*this)[3].Uniform(0, kTurn) + distance / kCircleRadius;
  return {(*this)[0].Uniform(-kRange, kRange) + kCircleRadius * std::cos(angle),
          (*this)[1].Uniform(-kRange, kRange),
          (*this)[2].Uniform(-kRange, kRange) + kCircleRadius * std::sin(angle)};
}

}  // namespace gasworks
