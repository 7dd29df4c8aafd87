#pragma once

#include "gasworks/v1/recipe.pb.h"

// Layers drawn from a recipe's seeds. Stored recipes and released presets depend on what these
// draw, so they must not change.

namespace gasworks {

void SeedCloudLayer(v1::Recipe& recipe);
void SeedAtmosphere(v1::Recipe& recipe);
void SeedRings(v1::Recipe& recipe);

}  // namespace gasworks
