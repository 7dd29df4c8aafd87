#include "server/planet/planet.h"

#include "server/planet/gas_giant/gas_giant.h"

namespace gasworks {

absl::StatusOr<std::unique_ptr<Planet>> MakePlanet(const v1::Recipe& recipe, gpu::Storage& storage,
                                                   gpu::Commands& commands) {
  switch (recipe.generator_case()) {
    case v1::Recipe::kGasGiant:
      return gas_giant::Make(recipe, storage, commands);
    case v1::Recipe::GENERATOR_NOT_SET:
      break;
  }
  return absl::InternalError("the recipe names no generator, so it was not resolved");
}

}  // namespace gasworks
