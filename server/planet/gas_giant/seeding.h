#pragma once

#include "gasworks/v1/recipe.pb.h"

namespace gasworks::gas_giant {

// The seeder of gas-giant@1: band layout, storms, poles and palette.
void SeedGiant(v1::Recipe& recipe);

// The seeder of gas-giant@2: the same planet, with a mature flow, cloud decks and its own light.
void SeedGiantWithDecks(v1::Recipe& recipe);

}  // namespace gasworks::gas_giant
