#pragma once

#include <cstdint>

#include "gasworks/v1/recipe.pb.h"

namespace gasworks {

// The texels along a side of a grid that has `standard` at standard quality.
inline int GridSide(const v1::Recipe& recipe, uint32_t standard) {
  const int side = static_cast<int>(standard);
  if (recipe.quality() == v1::Recipe::DRAFT) return side / 2;
  return recipe.quality() == v1::Recipe::HIGH ? side * 2 : side;
}

}  // namespace gasworks
