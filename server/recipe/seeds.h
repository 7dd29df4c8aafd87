#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/recipe/dice.h"

// The randomness of each layer of a planet, which no other layer draws on.

namespace gasworks {

inline Dice LayerDice(const v1::Recipe& recipe, uint64_t own_seed) {
  return Dice(own_seed != 0 ? own_seed : recipe.seed());
}

inline Dice SurfaceDice(const v1::Recipe& recipe) {
  return LayerDice(recipe, recipe.seeds().surface());
}
inline Dice CloudDice(const v1::Recipe& recipe) {
  return LayerDice(recipe, recipe.seeds().clouds())["clouds"];
}
inline Dice AirDice(const v1::Recipe& recipe) {
  return LayerDice(recipe, recipe.seeds().atmosphere())["atmosphere"];
}
inline Dice RingDice(const v1::Recipe& recipe) {
  return LayerDice(recipe, recipe.seeds().rings())["rings"];
}

}  // namespace gasworks
