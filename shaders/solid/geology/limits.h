#pragma once

// Shared with the shaders of this folder.

namespace gasworks {

inline constexpr int kMostPlates = 24;
inline constexpr int kMostLandmarks = 24;  // Of each kind.

}  // namespace gasworks
