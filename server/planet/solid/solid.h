#pragma once

#include "server/planet/planet.h"

namespace gasworks::solid {

// Worlds with land and sea. See shaders/surface/solid.glsl.
std::unique_ptr<Generator> MakeGenerator();

}  // namespace gasworks::solid
