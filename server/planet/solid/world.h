#pragma once

#include <memory>

#include "server/gpu/storage.h"
#include "server/planet/planet.h"

namespace gasworks::solid {

// A solid world whose model is GEOLOGY. See Generator::Make.
std::unique_ptr<Planet> MakeWorld(const v1::Recipe& recipe, gpu::Storage& storage,
                                  gpu::Commands& commands);

}  // namespace gasworks::solid
