#pragma once

// Shared with storm.glsl.

namespace gasworks {

// In storm radii. Nothing may reach further, or it would be cut off by the patch's edge.
inline constexpr double kStormReach = 1.8;
// An oval of more than this half height, in radians, begins to have eddies of its own.
inline constexpr double kLeastGreatOval = 0.03;
// How far from a ribbon its distance is kept, in half widths.
inline constexpr double kRibbonReach = 5;

}  // namespace gasworks
