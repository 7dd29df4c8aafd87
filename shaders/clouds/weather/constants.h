#pragma once

// Shared with the shaders of this folder.

namespace gasworks {

// Air is traced back through this many intervals, in each of which the wind is steady.
inline constexpr int kWindIntervals = 8;
inline constexpr double kWindIntervalHours = 8.0;
inline constexpr int kPressureSystems = 36;
inline constexpr int kHurricanes = 3;
inline constexpr double kFastestWind = 0.04;  // Radians an hour.

}  // namespace gasworks
