#pragma once

// Shared with storm.glsl.

namespace gasworks {

// In storm radii. Nothing may reach further, or it would be cut off by the patch's edge.
inline constexpr double kStormReach = 1.8;

}  // namespace gasworks
