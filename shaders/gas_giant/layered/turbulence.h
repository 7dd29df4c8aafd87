#pragma once

// Shared with turbulence.glsl. The tiles are written by make_tiles.py.

namespace gasworks {

inline constexpr int kTileSide = 512;  // In texels.
// In levels of a channel.
inline constexpr int kTileMean = 128;
inline constexpr int kTileDeviation = 36;

}  // namespace gasworks
