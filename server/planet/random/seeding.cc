#include "server/planet/random/seeding.h"

#include "server/planet/layers/seeding.h"
#include "server/recipe/seeds.h"

namespace gasworks {
namespace {

void VaryPlanet(v1::Recipe& recipe) {
  const SeededRandom random = SeededRandom(recipe.seed())["random"];
  recipe.mutable_body()->set_tilt(RoundTo3Digits(random["tilt"].Uniform(-28, 28)));
  GeneratorFor(recipe).Vary(recipe);
  if (RingRandom(recipe)["exists"].Chance(recipe.has_solid() ? 0.12 : 0.4)) SeedRings(recipe);
}

}  // namespace

Seeders RandomPlanetSeeders() { return {{"random@1", VaryPlanet}}; }

}  // namespace gasworks
