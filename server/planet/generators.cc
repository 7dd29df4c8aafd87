#include <stdexcept>

#include "server/planet/generator.h"
#include "server/planet/layers/seeding.h"
#include "server/recipe/seeds.h"

// Each generator's name and default preset. NAME/generator.cc defines NAME::MakeGenerator.
#define GASWORKS_GENERATORS(ROW) \
  ROW(gas_giant, "jupiter")      \
  ROW(warped, "warped")          \
  ROW(ridged, "ridged")          \
  ROW(banded, "banded")          \
  ROW(marbled, "marbled")        \
  ROW(solid, "earthlike")

namespace gasworks {

#define GASWORKS_DECLARE(name, preset)        \
  namespace name {                            \
  std::unique_ptr<Generator> MakeGenerator(); \
  }
GASWORKS_GENERATORS(GASWORKS_DECLARE)

const std::vector<GeneratorInfo>& AllGenerators() {
#define GASWORKS_INFO(name, preset) {#name, preset, name::MakeGenerator()},
  static const std::vector<GeneratorInfo> kGenerators = {GASWORKS_GENERATORS(GASWORKS_INFO)};
  return kGenerators;
}

const Generator& GeneratorFor(const v1::Recipe& recipe) {
  const auto* field = v1::Recipe::descriptor()->FindFieldByNumber(recipe.generator_case());
  for (const GeneratorInfo& info : AllGenerators()) {
    if (field != nullptr && info.name == field->name()) return *info.generator;
  }
  throw std::logic_error("the recipe's generator is not listed in server/planet/generators.cc");
}

void Generator::Vary(v1::Recipe& recipe) const {
  const SeededRandom random = SeededRandom(recipe.seed())["random"]["oblateness"];
  recipe.mutable_body()->set_oblateness(RoundTo3Digits(random.Uniform(0.01, 0.09)));
  SeedAtmosphere(recipe);
}

void Generator::SeedClouds(v1::Recipe& recipe) const { SeedCloudLayer(recipe); }

}  // namespace gasworks
