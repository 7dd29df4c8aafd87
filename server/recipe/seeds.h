#pragma once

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

}  // namespace gasworks
