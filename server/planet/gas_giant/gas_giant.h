#pragma once

#include "server/planet/planet.h"

namespace gasworks::gas_giant {

// A simulated gas giant: weather, pigments and a painter. See MakePlanet.
absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, gpu::Storage& storage,
                                             gpu::Commands& commands);

}  // namespace gasworks::gas_giant
