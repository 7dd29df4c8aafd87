#pragma once

// Shared with clouds.glsl.

namespace gasworks {

inline constexpr int kCloudCyclones = 14;  // Half in each hemisphere.

}  // namespace gasworks
