#pragma once

#include "server/planet/generator.h"

namespace gasworks {

// For presets that first choose another preset, of any generator. They vary its planet, and add
// layers to it.
Seeders RandomPlanetSeeders();

}  // namespace gasworks
