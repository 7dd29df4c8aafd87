#pragma once

// Shared with polygon.glsl.

namespace gasworks {

inline constexpr double kPolygonReach = 2.2;  // In polygon radii.

}  // namespace gasworks
