#pragma once

#include <cmath>
#include <cstdint>

// Recipes count in degrees, steps and m/s. The simulation counts in radians and intervals.

namespace gasworks::gas_giant {

// The eddies are worked out once an interval, and the traced painter keeps one map for each.
inline constexpr int kIntervalSteps = 12;

inline double RadiansPerInterval(double metres_per_second) {
  constexpr double kPlanetRadiusMetres = 70e6;
  constexpr double kStepSeconds = 3600;
  return metres_per_second * kStepSeconds * kIntervalSteps / kPlanetRadiusMetres;
}

inline double Intervals(double steps) { return steps / kIntervalSteps; }
inline double Intervals(int64_t steps) { return Intervals(static_cast<double>(steps)); }

// The interval in which the move from `step` to the next one is made.
inline int64_t IntervalAfter(int64_t step) {
  return (step >= 0 ? step : step - (kIntervalSteps - 1)) / kIntervalSteps;
}

// The interval in which a moment ends.
inline int64_t IntervalBefore(double step) {
  return IntervalAfter(static_cast<int64_t>(std::ceil(step)) - 1);
}

// The frequency at which simplex noise has blobs this many radians wide.
inline double NoiseFrequency(double width) { return 0.7 / width; }

}  // namespace gasworks::gas_giant
