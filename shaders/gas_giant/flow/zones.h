#pragma once

// Shared with deck.glsl.

namespace gasworks {

inline constexpr int kZoneTableSize = 4096;  // Entries, evenly spaced in the sine of latitude.

}  // namespace gasworks
