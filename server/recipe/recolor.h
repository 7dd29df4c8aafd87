#pragma once

#include "gasworks/v1/gas_giant.pb.h"
#include "server/recipe/picture.h"

namespace gasworks {

// Recolor gains nothing from a picture with longer sides.
inline constexpr int kRecolorSide = 360;

// Gives the planet the picture's colours, and leaves its winds as they are.
//
// A picture that varies mostly along one axis is a strip, read from the top or the left as north to
// south; bands are split where it changes. Any other picture gives a palette, which is dealt to
// the bands by lightness. Haze, cloud, pole and storm colours that still equal those of `preset`
// follow the bands.
void Recolor(const Picture& picture, const v1::GasGiant& preset, v1::GasGiant& giant);

}  // namespace gasworks
