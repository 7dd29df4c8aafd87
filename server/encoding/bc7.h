#pragma once

#include <array>
#include <cstdint>

namespace gasworks {

// 4 x 4 RGBA pixels, by rows.
using PixelBlock = std::array<uint8_t, 64>;

// Uses mode 6 alone: one line through RGBA space with 16 steps. Clouds and terrain vary along
// nearly one line within a block, so the partitioned modes would gain little. Debian has no library
// for BC7 that is fast enough for a service.
std::array<uint8_t, 16> CompressBc7(const PixelBlock& pixels);

}  // namespace gasworks
