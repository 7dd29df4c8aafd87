#pragma once

#include <memory>

#include "absl/status/statusor.h"
#include "server/planet/planet.h"

namespace gasworks::gas_giant {

// A simulated gas giant: flow, pigments and a painter. See Generator::Make.
absl::StatusOr<std::unique_ptr<Planet>> MakePlanet(const v1::Recipe& recipe, Loop loop,
                                                   gpu::Storage& storage, gpu::Commands& commands);

}  // namespace gasworks::gas_giant
