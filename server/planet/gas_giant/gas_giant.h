#pragma once

#include "server/planet/planet.h"

namespace gasworks::gas_giant {

// Simulated gas giants: weather, pigments and a painter.
std::unique_ptr<Generator> MakeGenerator();

}  // namespace gasworks::gas_giant
