#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/recipe/swatches.h"

namespace gasworks {

// Gives a giant a picture's colours, and leaves its winds as they are.
//
// A strip runs from north to south, and bands are split where it changes. A palette is dealt to
// the bands by lightness. Haze, cloud, pole and storm colours that still equal those of `preset`
// follow the bands.
void Recolor(const Swatches& swatches, const v1::Recipe& preset, v1::Recipe& recipe);

}  // namespace gasworks
