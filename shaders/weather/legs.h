#pragma once

// Shared with the shaders of this folder.

namespace gasworks {

// Air is traced back through this many winds, each of which blows for the same time.
inline constexpr int kWeatherLegs = 8;
inline constexpr double kWeatherLegHours = 8.0;
inline constexpr int kPressureSystems = 36;
inline constexpr int kHurricanes = 3;
inline constexpr double kFastestWind = 0.04;  // Radians an hour.

}  // namespace gasworks
