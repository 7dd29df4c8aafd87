#pragma once

// Shared with atmosphere.glsl.

namespace gasworks {

inline constexpr double kAirTop = 9.0;  // In scale heights.

}  // namespace gasworks
