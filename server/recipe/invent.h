#pragma once

#include <cstdint>

#include "gasworks/v1/recipe.pb.h"

namespace gasworks {

// Draws a whole gas giant from the seed: band layout, storms, poles and palette.
// This is preset gas-giant@1, so a change to what it draws needs a new revision.
void InventGasGiant(uint64_t seed, v1::Recipe& recipe);

}  // namespace gasworks
