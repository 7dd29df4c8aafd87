#include "server/planet/random/seeding.h"

#include <algorithm>

#include "server/planet/layers/seeding.h"
#include "server/planet/solid/seeding.h"
#include "server/recipe/seeds.h"

namespace gasworks {
namespace {

// Turns a solid preset whose model is NOISE into a world of its own.
void VarySolid(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["solid"];
  v1::Solid& solid = *recipe.mutable_solid();
  v1::Noise& elevation = *solid.mutable_elevation();
  elevation.set_frequency(
      RoundTo3Digits(elevation.frequency() * random["frequency"].LogUniform(0.7, 1.9)));
  elevation.set_warp(RoundTo3Digits(random["warp"].Uniform(0.2, 0.8)));
  elevation.set_range_low(
      RoundTo3Digits(elevation.range_low() * random["sea"].Uniform(0.75, 1.15)));
  if (random["terraced"].Chance(0.15)) elevation.set_terraces(random["terraces"].Integer(6, 14));
  // Lava has the colours of heat on any world.
  if (solid.biomes() != v1::Solid::LAVA && random["alien"].Chance(0.4)) {
    const double reach = solid.biomes() == v1::Solid::ROCKY ? 180 : 45;
    solid.set_hue_shift(RoundTo3Digits(random["hue"].Uniform(-reach, reach)));
  }
  if (solid.biomes() == v1::Solid::ROCKY)
    solid.set_saturation(RoundTo3Digits(random["saturation"].Uniform(0.5, 3)));
  if (solid.ice_latitude() < 90) {
    solid.set_ice_latitude(
        RoundTo3Digits(std::min(solid.ice_latitude() + random["ice"].Uniform(-14, 10), 90.0)));
  }
  if (random["empty"].Chance(0.6)) solid.set_cities(0);
}

void VaryPlanet(v1::Recipe& recipe) {
  const SeededRandom random = SeededRandom(recipe.seed())["random"];
  recipe.mutable_body()->set_tilt(RoundTo3Digits(random["tilt"].Uniform(-28, 28)));
  if (recipe.solid().model() == v1::Solid::GEOLOGY) {
    solid::VaryWorld(recipe);
  } else if (recipe.has_solid()) {
    VarySolid(recipe);
    if (recipe.solid().biomes() == v1::Solid::EARTHLIKE) SeedCloudLayer(recipe);
  } else {
    recipe.mutable_body()->set_oblateness(RoundTo3Digits(random["oblateness"].Uniform(0.01, 0.09)));
  }
  if (recipe.solid().biomes() == v1::Solid::EARTHLIKE || !recipe.has_solid())
    SeedAtmosphere(recipe);
  if (RingRandom(recipe)["exists"].Chance(recipe.has_solid() ? 0.12 : 0.4)) SeedRings(recipe);
}

}  // namespace

Seeders RandomPlanetSeeders() { return {{"random@1", VaryPlanet}}; }

}  // namespace gasworks
