#pragma once

#include "gasworks/v1/gas_giant.pb.h"
#include "server/image/swatches.h"

namespace gasworks::gas_giant {

// Gives a giant a picture's colours, and leaves its winds as they are.
//
// A strip runs from north to south, and bands are split where it changes. A palette is assigned to
// the bands by lightness. Haze, cloud, pole and storm colours that still equal those of `preset`
// follow the bands.
void RecolorGiant(const Swatches& swatches, const v1::GasGiant& preset, v1::GasGiant& giant);

}  // namespace gasworks::gas_giant
