#include <glm/common.hpp>

#include "server/recipe/color.h"
#include "server/recipe/invent.h"
#include "server/recipe/presets.h"
#include "server/recipe/seeds.h"

namespace gasworks {
namespace {

// Turns one of the solid presets into a world of its own.
void VarySolid(v1::Recipe& recipe) {
  const Dice dice = SurfaceDice(recipe)["solid"];
  v1::Solid& solid = *recipe.mutable_solid();
  v1::Noise& elevation = *solid.mutable_elevation();
  elevation.set_frequency(Tidy(elevation.frequency() * dice["frequency"].LogUniform(0.7, 1.9)));
  elevation.set_warp(Tidy(dice["warp"].Uniform(0.2, 0.8)));
  elevation.set_range_low(Tidy(elevation.range_low() * dice["sea"].Uniform(0.75, 1.15)));
  if (dice["terraced"].Chance(0.15)) elevation.set_terraces(dice["terraces"].Integer(6, 14));
  // Lava has the colours of heat on any world.
  if (solid.biomes() != v1::Solid::LAVA && dice["alien"].Chance(0.4)) {
    const double reach = solid.biomes() == v1::Solid::ROCKY ? 180 : 45;
    solid.set_hue_shift(Tidy(dice["hue"].Uniform(-reach, reach)));
  }
  if (solid.biomes() == v1::Solid::ROCKY)
    solid.set_saturation(Tidy(dice["saturation"].Uniform(0.5, 3)));
  if (solid.ice_latitude() < 90) {
    solid.set_ice_latitude(
        Tidy(std::min(solid.ice_latitude() + dice["ice"].Uniform(-14, 10), 90.0)));
  }
  if (dice["empty"].Chance(0.6)) solid.set_cities(0);
}

}  // namespace

void InventClouds(v1::Recipe& recipe) {
  const Dice dice = CloudDice(recipe);
  v1::CloudLayer& clouds = *recipe.mutable_cloud_layer();
  clouds.set_opacity(Tidy(dice["opacity"].Uniform(0.8, 1)));
  clouds.set_swirl(Tidy(dice["swirl"].Uniform(0.6, 1.3)));
  v1::Noise& noise = *clouds.mutable_noise();
  noise.set_frequency(Tidy(dice["frequency"].Uniform(1.3, 2.2)));
  noise.set_scale_y(Tidy(dice["bands"].Uniform(1.2, 2.2)));
  noise.set_persistence(0.7);
  noise.set_range_low(Tidy(-dice["clear"].Uniform(1.6, 2)));
  noise.set_range_high(2);
  noise.set_power(1.8);
}

void InventAtmosphere(v1::Recipe& recipe) {
  const Dice dice = AirDice(recipe);
  v1::Atmosphere& air = *recipe.mutable_atmosphere();
  air.Clear();
  const bool solid = recipe.has_solid();
  air.set_height(Tidy(dice["height"].Uniform(0.015, 0.04) * (solid ? 1 : 0.5)));
  // Mostly a blue sky; otherwise gases that scatter the spectrum the other way round.
  const bool blue = dice["blue"].Chance(0.65);
  air.set_red_wavelength(Tidy(dice["red"].Uniform(-0.03, 0.03) + (blue ? 0.65 : 0.5)));
  air.set_green_wavelength(Tidy(dice["green"].Uniform(0.54, 0.6)));
  air.set_blue_wavelength(
      Tidy(dice["blue_wavelength"].Uniform(-0.025, 0.025) + (blue ? 0.475 : 0.64)));
  air.set_kr(Tidy(dice["kr"].LogUniform(0.0012, 0.0035) * (solid ? 1 : 0.35)));
  air.set_sun_brightness(28);
  air.set_km(Tidy(dice["km"].LogUniform(0.0004, 0.002)));
}

void InventRings(v1::Recipe& recipe) {
  const Dice dice = RingDice(recipe);
  v1::Rings& rings = *recipe.mutable_rings();
  rings.Clear();
  // Ice, dusty ice or rock.
  const Oklab color(dice["lightness"].Uniform(0.55, 0.85), dice["red"].Uniform(-0.004, 0.02),
                    dice["yellow"].Uniform(-0.012, 0.045));
  const int count = dice["count"].Integer(2, 6);
  const double width = dice["width"].Uniform(0.45, 1.05) / count;
  double radius = dice["inner"].Uniform(1.2, 1.55);
  for (int i = 0; i < count; ++i) {
    v1::Rings::Band& band = *rings.add_bands();
    band.set_inner(Tidy(radius));
    radius += std::max(width * dice["share"][i].LogUniform(0.4, 1.8), 0.03);
    band.set_outer(Tidy(radius));
    band.set_opacity(Tidy(dice["opacity"][i].Uniform(i == count / 2 ? 0.65 : 0.12, 0.92)));
    band.set_color(
        ToHex(FromOklab(color * static_cast<float>(dice["shade"][i].Uniform(0.85, 1.08)))));
    if (band.outer() - band.inner() > 0.12 && dice["shepherd"][i].Chance(0.5)) {
      v1::Rings::Moon& moon = *rings.add_moons();
      moon.set_orbit(
          Tidy(std::lerp(band.inner(), band.outer(), dice["orbit"][i].Uniform(0.3, 0.7))));
      moon.set_longitude(Tidy(dice["longitude"][i].Uniform(-180, 180)));
      moon.set_gap(Tidy(dice["gap"][i].Uniform(0.008, 0.03)));
    }
    if (dice["division"][i].Chance(0.5)) radius += dice["division_width"][i].Uniform(0.02, 0.09);
  }
}

void InventAnyPlanet(v1::Recipe& recipe) {
  constexpr std::array kKinds = {"gas-giant@1", "gas-giant@1", "gas-giant@1", "gas-giant@1",
                                 "gas-giant@1", "warped@1",    "ridged@1",    "banded@1",
                                 "marbled@1",   "earthlike@1", "earthlike@1", "earthlike@1",
                                 "desert@1",    "snow@1",      "rocky@1",     "lava@1"};
  const Dice dice = Dice(recipe.seed())["random"];
  (*FindPreset(kKinds[dice["kind"].Integer(0, kKinds.size() - 1)]))->ApplyTo(recipe);
  recipe.mutable_body()->set_tilt(Tidy(dice["tilt"].Uniform(-28, 28)));
  if (recipe.has_solid()) {
    VarySolid(recipe);
    if (recipe.solid().biomes() == v1::Solid::EARTHLIKE) InventClouds(recipe);
  } else {
    recipe.mutable_body()->set_oblateness(Tidy(dice["oblateness"].Uniform(0.01, 0.09)));
  }
  if (recipe.solid().biomes() == v1::Solid::EARTHLIKE || !recipe.has_solid())
    InventAtmosphere(recipe);
  if (RingDice(recipe)["exists"].Chance(recipe.has_solid() ? 0.12 : 0.4)) InventRings(recipe);
}

}  // namespace gasworks
