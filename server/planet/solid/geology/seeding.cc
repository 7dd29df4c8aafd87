#include "server/planet/solid/geology/seeding.h"

#include <algorithm>

#include "server/recipe/seeds.h"

namespace gasworks::solid {
namespace {

double Between(const SeededRandom& random, double low, double high) {
  return RoundTo3Digits(random.Uniform(low, high));
}

// The preset's file describes Europa. The others are old and dark, like Ganymede.
void SeedIcyMoon(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["icy moon"];
  v1::Solid& solid = *recipe.mutable_solid();
  v1::World& world = *solid.mutable_world();
  if (random["young"].Chance(0.55)) {
    world.set_cracks(Between(random["cracks"], 0.6, 1));
    return;
  }
  world.set_cracks(0);
  world.set_grooves(Between(random["grooves"], 0.45, 0.7));
  solid.set_craters(Between(random["craters"], 0.45, 0.7));
  solid.set_saturation(Between(random["saturation"], 0.4, 0.7));
  solid.mutable_moisture()->set_range_low(0.4);
  solid.mutable_moisture()->set_range_high(1.15);
  recipe.mutable_body()->set_radius(2600);
}

// The preset's file describes Venus. The others are cold, with rain, dunes and lakes, like Titan.
void SeedVeiled(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["veiled"];
  if (random["hot"].Chance(0.55)) return;
  v1::Solid& solid = *recipe.mutable_solid();
  v1::World& world = *solid.mutable_world();
  world.set_sea_cover(Between(random["lakes"], 2, 7));
  world.set_temperature(-180);
  world.set_erosion(0.6);
  world.set_dust(1);
  world.set_mountains(0.3);
  world.set_lava_plains(0);
  world.set_volcanoes(0);
  world.set_cracks(0);
  solid.set_height_scale(3);
  solid.mutable_moisture()->set_range_high(1.6);
  recipe.mutable_body()->set_radius(2575);
  v1::CloudLayer& clouds = *recipe.mutable_cloud_layer();
  clouds.set_color("#dca850");
  clouds.set_wind(-1);
  clouds.mutable_weather()->set_cloudiness(0.25);
  clouds.mutable_weather()->set_veil(Between(random["veil"], 0.78, 0.92));
  clouds.mutable_weather()->set_veil_color("#c48c3c");
  v1::Atmosphere& air = *recipe.mutable_atmosphere();
  air.set_height(0.08);
  air.set_fog_color("#e0a040");
}

}  // namespace

Seeders WorldSeeders() { return {{"icy-moon@1", SeedIcyMoon}, {"veiled@1", SeedVeiled}}; }

void VaryWorld(v1::Recipe& recipe) {
  const SeededRandom random = SurfaceRandom(recipe)["world"];
  v1::Solid& solid = *recipe.mutable_solid();
  v1::World& world = *solid.mutable_world();
  const auto varied = [&](const char* name, double value, double factor, double most) {
    return RoundTo3Digits(std::min(value * random[name].LogUniform(1 / factor, factor), most));
  };
  const bool earthlike = solid.biomes() == v1::Solid::EARTHLIKE;
  world.set_continents(random["continents"].Integer(2, 10));
  if (!world.has_age()) world.set_age(Between(random["age"], 2.5, 7));
  if (earthlike) {
    world.set_sea_cover(Between(random["sea"], 35, 90));
    world.set_temperature(Between(random["temperature"], 4, 28));
    world.set_rainfall(varied("rain", 1000, 2.5, 4000));
    world.set_mountains(Between(random["mountains"], 0.6, 1.4));
  } else if (world.sea_cover() > 0) {
    world.set_sea_cover(varied("sea", world.sea_cover(), 1.4, 90));
  }
  if (world.lava_plains() > 0) world.set_lava_plains(varied("plains", world.lava_plains(), 2, 70));
  // Lava has the colours of heat on any world.
  if (solid.sea_glow() == 0 && random["alien"].Chance(0.3))
    solid.set_hue_shift(Between(random["hue"], -35, 35));
  if (random["empty"].Chance(0.6)) solid.set_cities(0);
}

}  // namespace gasworks::solid
