#pragma once

#include <glm/vec4.hpp>
#include <vector>

#include "gasworks/v1/solid.pb.h"

namespace gasworks::solid {

inline constexpr int kBiomeTableSide = 256;

// Linear colours with moisture along each row, and elevation from one row to the next. Row 0 is
// the sea. The hue and saturation are already shifted.
std::vector<glm::vec4> BiomeTable(const v1::Solid& solid);

}  // namespace gasworks::solid
