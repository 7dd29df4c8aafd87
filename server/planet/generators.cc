#include "server/planet/gas_giant/gas_giant.h"
#include "server/planet/instant/instant.h"
#include "server/planet/planet.h"
#include "server/planet/solid/solid.h"

namespace gasworks {

const Generator& GeneratorFor(const v1::Recipe& resolved) {
  static const std::map<v1::Recipe::GeneratorCase, std::shared_ptr<const Generator>> kGenerators = {
      {v1::Recipe::kGasGiant, gas_giant::MakeGenerator()},
      {v1::Recipe::kWarped, instant::MakeWarped()},
      {v1::Recipe::kRidged, instant::MakeRidged()},
      {v1::Recipe::kBanded, instant::MakeBanded()},
      {v1::Recipe::kMarbled, instant::MakeMarbled()},
      {v1::Recipe::kSolid, solid::MakeGenerator()},
  };
  return *kGenerators.at(resolved.generator_case());
}

}  // namespace gasworks
