#include "server/planet/layers/seeding.h"

#include <algorithm>
#include <cmath>

#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks {

void SeedCloudLayer(v1::Recipe& recipe) {
  const SeededRandom random = CloudRandom(recipe);
  v1::CloudLayer& clouds = *recipe.mutable_cloud_layer();
  clouds.set_opacity(RoundTo3Digits(random["opacity"].Uniform(0.8, 1)));
  clouds.set_swirl(RoundTo3Digits(random["swirl"].Uniform(0.6, 1.3)));
  v1::Noise& noise = *clouds.mutable_noise();
  noise.set_frequency(RoundTo3Digits(random["frequency"].Uniform(1.3, 2.2)));
  noise.set_scale_y(RoundTo3Digits(random["bands"].Uniform(1.2, 2.2)));
  noise.set_persistence(0.7);
  noise.set_range_low(RoundTo3Digits(-random["clear"].Uniform(1.6, 2)));
  noise.set_range_high(2);
  noise.set_power(1.8);
}

void SeedAtmosphere(v1::Recipe& recipe) {
  const SeededRandom random = AirRandom(recipe);
  v1::Atmosphere& air = *recipe.mutable_atmosphere();
  air.Clear();
  const bool solid = recipe.has_solid();
  air.set_height(RoundTo3Digits(random["height"].Uniform(0.015, 0.04) * (solid ? 1 : 0.5)));
  // Mostly a blue sky; otherwise gases that scatter the spectrum the other way round.
  const bool blue = random["blue"].Chance(0.65);
  air.set_red_wavelength(RoundTo3Digits(random["red"].Uniform(-0.03, 0.03) + (blue ? 0.65 : 0.5)));
  air.set_green_wavelength(RoundTo3Digits(random["green"].Uniform(0.54, 0.6)));
  air.set_blue_wavelength(
      RoundTo3Digits(random["blue_wavelength"].Uniform(-0.025, 0.025) + (blue ? 0.475 : 0.64)));
  air.set_kr(RoundTo3Digits(random["kr"].LogUniform(0.0012, 0.0035) * (solid ? 1 : 0.35)));
  air.set_sun_brightness(28);
  air.set_km(RoundTo3Digits(random["km"].LogUniform(0.0004, 0.002)));
}

void SeedRings(v1::Recipe& recipe) {
  const SeededRandom random = RingRandom(recipe);
  v1::Rings& rings = *recipe.mutable_rings();
  rings.Clear();
  // Ice, dusty ice or rock.
  const Oklab color(random["lightness"].Uniform(0.55, 0.85), random["red"].Uniform(-0.004, 0.02),
                    random["yellow"].Uniform(-0.012, 0.045));
  const int count = random["count"].Integer(2, 6);
  const double width = random["width"].Uniform(0.45, 1.05) / count;
  double radius = random["inner"].Uniform(1.2, 1.55);
  for (int i = 0; i < count; ++i) {
    v1::Rings::Band& band = *rings.add_bands();
    band.set_inner(RoundTo3Digits(radius));
    radius += std::max(width * random["share"][i].LogUniform(0.4, 1.8), 0.03);
    band.set_outer(RoundTo3Digits(radius));
    band.set_opacity(
        RoundTo3Digits(random["opacity"][i].Uniform(i == count / 2 ? 0.65 : 0.12, 0.92)));
    band.set_color(OklabToHex(color * static_cast<float>(random["shade"][i].Uniform(0.85, 1.08))));
    if (band.outer() - band.inner() > 0.12 && random["shepherd"][i].Chance(0.5)) {
      v1::Rings::Moon& moon = *rings.add_moons();
      moon.set_orbit(RoundTo3Digits(
          std::lerp(band.inner(), band.outer(), random["orbit"][i].Uniform(0.3, 0.7))));
      moon.set_longitude(RoundTo3Digits(random["longitude"][i].Uniform(-180, 180)));
      moon.set_gap(RoundTo3Digits(random["gap"][i].Uniform(0.008, 0.03)));
    }
    if (random["division"][i].Chance(0.5))
      radius += random["division_width"][i].Uniform(0.02, 0.09);
  }
}

}  // namespace gasworks
