#pragma once

// Shared with grading.glsl.

namespace gasworks {

inline constexpr int kGradientStops = 16;

}  // namespace gasworks
