#pragma once

#include <glm/vec4.hpp>
#include <vector>

#include "gasworks/v1/solid.pb.h"
#include "server/gpu/texture.h"

namespace gasworks::solid {

inline constexpr int kBiomeTableSide = 256;
inline constexpr gpu::TextureShape kBiomeTableShape = {gpu::Format::kRgba16F, kBiomeTableSide,
                                                       kBiomeTableSide};

// What a built-in table's rows stand for, which decides its colours.
enum class BiomeRows { kElevation, kClimate };

// Linear colours with moisture along each row. Row 0 is the sea. The hue and saturation are already
// shifted.
std::vector<glm::vec4> BiomeTable(const v1::Solid& solid, BiomeRows rows);

}  // namespace gasworks::solid
