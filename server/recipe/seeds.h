#pragma once

#include <algorithm>
#include <cmath>

#include "gasworks/v1/recipe.pb.h"
#include "server/recipe/seeded_random.h"

// The randomness of each layer of a planet, which no other layer draws on.

namespace gasworks {

inline SeededRandom LayerRandom(const v1::Recipe& recipe, uint64_t own_seed) {
  return SeededRandom(own_seed != 0 ? own_seed : recipe.seed());
}

inline SeededRandom SurfaceRandom(const v1::Recipe& recipe) {
  return LayerRandom(recipe, recipe.seeds().surface());
}
inline SeededRandom CloudRandom(const v1::Recipe& recipe) {
  return LayerRandom(recipe, recipe.seeds().clouds())["clouds"];
}
inline SeededRandom AirRandom(const v1::Recipe& recipe) {
  return LayerRandom(recipe, recipe.seeds().atmosphere())["atmosphere"];
}
inline SeededRandom RingRandom(const v1::Recipe& recipe) {
  return LayerRandom(recipe, recipe.seeds().rings())["rings"];
}

// For values drawn from a seed. Three digits are plenty, and keep resolved recipes readable.
inline double RoundTo3Digits(double value) {
  if (value == 0) return 0;
  const double scale = std::pow(10, std::max(2 - std::floor(std::log10(std::abs(value))), 0.0));
  return std::round(value * scale) / scale;
}

}  // namespace gasworks
