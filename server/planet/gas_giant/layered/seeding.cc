#include "server/planet/gas_giant/seeding.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>

#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks::gas_giant {
namespace {

// A mature fluid keeps what it is given, so it needs smaller eddies and less stirring.
void MatureFlow(const SeededRandom& random, v1::GasGiant& giant) {
  v1::Eddies& eddies = *giant.mutable_eddies();
  const double size = std::max(0.68 * eddies.size(), 2.1);
  eddies.set_size(RoundTo3Digits(size));
  eddies.set_speed(RoundTo3Digits(size * random["speed"].Uniform(5, 7.5)));
  eddies.set_deformation_radius(RoundTo3Digits(0.85 * size));
  eddies.set_beta(RoundTo3Digits(std::min(1.8 / size, 0.8)));
  eddies.set_maturity(RoundTo3Digits(random["maturity"].Uniform(0.75, 1)));
  eddies.set_patchiness(RoundTo3Digits(random["patchiness"].Uniform(0.6, 0.9)));
  eddies.set_folding(RoundTo3Digits(random["folding"].Uniform(0.8, 1.3)));
  for (v1::Band& band : *giant.mutable_bands()) {
    // The poles of real giants are crowded with vortices, however calm the bands are.
    const double polar = glm::smoothstep(50.0, 75.0, std::abs(band.south() + band.north()) / 2);
    const double banded = 0.7 * std::min(band.turbulence(), 1.3);
    band.set_turbulence(RoundTo3Digits(std::lerp(banded, std::max(banded, 0.7), polar)));
  }
}

// No two cyclones of a cluster are alike, and smaller vortices crowd around them.
void VaryPole(const SeededRandom& random, double hemisphere, v1::Pole& pole,
              v1::Population& population) {
  if (pole.kind() == v1::Pole::POLYGON) return;
  pole.set_speed(RoundTo3Digits(6 * pole.radius()));
  pole.set_storm_speed(RoundTo3Digits(5 * pole.radius()));
  for (int i = 0; pole.kind() == v1::Pole::CLUSTER && i < static_cast<int>(pole.count()); ++i) {
    v1::Pole::Placement& storm = *pole.add_storms();
    storm.set_shift(RoundTo3Digits(random["shift"][i].Uniform(-7, 7)));
    storm.set_distance(RoundTo3Digits(random["distance"][i].Uniform(0.92, 1.15)));
    storm.set_size(RoundTo3Digits(random["size"][i].LogUniform(0.7, 1.2)));
  }
  v1::Population::Family& family = *population.add_families();
  family.set_share(RoundTo3Digits(random["share"].Uniform(1.5, 4)));
  family.set_spread(9);
  family.set_variety(0.8);
  v1::Storm& storm = *family.mutable_storm();
  storm.set_latitude(72 * hemisphere);
  storm.set_radius(0.9);
  storm.set_aspect(1.1);
  storm.set_lifetime(5000);
  storm.set_color(OklabToHex(HexToOklab(pole.color()) + Oklab(0.16, 0, 0)));
}

void SetDecks(const SeededRandom& random, v1::Decks& decks) {
  decks.set_relief(RoundTo3Digits(random["relief"].Uniform(0.9, 1.5)));
  decks.set_puffs(RoundTo3Digits(random["puffs"].Uniform(0.7, 1.3)));
  decks.set_hues(RoundTo3Digits(random["hues"].Uniform(0.7, 1.4)));
  decks.set_enhancement(RoundTo3Digits(random["enhancement"].Uniform(0, 0.35)));
}

void SetGlow(const SeededRandom& random, v1::Glow& glow) {
  // Hydrogen's violet and pink, and the green of a giant rich in oxygen.
  constexpr std::array<const char*, 4> kAurorae = {"#c060e0", "#8070ff", "#ff70b0", "#60e0b0"};
  if (random["aurora"].Chance(0.5)) {
    glow.set_aurora(RoundTo3Digits(random["brightness"].Uniform(0.3, 1)));
    glow.set_aurora_color(kAurorae[random["color"].Integer(0, kAurorae.size() - 1)]);
    glow.set_aurora_radius(RoundTo3Digits(random["radius"].Uniform(12, 24)));
    glow.set_magnetic_tilt(RoundTo3Digits(random["tilt"].LogUniform(2, 25)));
  }
  glow.set_lightning(RoundTo3Digits(random["lightning"].Uniform(0.3, 1.2)));
}

}  // namespace

void SeedGiantWithDecks(v1::Recipe& recipe) {
  SeedGiant(recipe);
  const SeededRandom random = SurfaceRandom(recipe)["gas-giant@2"];
  v1::GasGiant& giant = *recipe.mutable_gas_giant();
  MatureFlow(random["weather"], giant);
  VaryPole(random["north_pole"], 1, *giant.mutable_north_pole(), *giant.mutable_population());
  VaryPole(random["south_pole"], -1, *giant.mutable_south_pole(), *giant.mutable_population());
  SetDecks(random["decks"], *giant.mutable_decks());
  SetGlow(random["glow"], *giant.mutable_glow());
}

}  // namespace gasworks::gas_giant
