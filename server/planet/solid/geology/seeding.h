#pragma once

#include "server/planet/generator.h"

namespace gasworks::solid {

// For the presets that stand for more than one real body.
Seeders WorldSeeders();

// Turns a preset whose model is GEOLOGY into a world of its own.
void VaryWorld(v1::Recipe& recipe);

}  // namespace gasworks::solid
