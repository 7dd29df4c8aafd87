#pragma once

#include <cmath>
#include <cstdint>

// Recipes count in degrees, steps and m/s. The simulation counts in radians and legs.

namespace gasworks::gas_giant {

// The eddies are worked out once a leg, and the traced painter keeps one map for each.
inline constexpr int kLegSteps = 12;

inline double RadiansPerLeg(double metres_per_second) {
  constexpr double kPlanetRadiusMetres = 70e6;
  constexpr double kStepSeconds = 3600;
  return metres_per_second * kStepSeconds * kLegSteps / kPlanetRadiusMetres;
}

inline double Legs(double steps) { return steps / kLegSteps; }
inline double Legs(int64_t steps) { return Legs(static_cast<double>(steps)); }

// The leg in which the move from `step` to the next one is made.
inline int64_t LegAfter(int64_t step) {
  return (step >= 0 ? step : step - (kLegSteps - 1)) / kLegSteps;
}

// The leg in which a moment ends.
inline int64_t LegBefore(double step) {
  return LegAfter(static_cast<int64_t>(std::ceil(step)) - 1);
}

// The frequency at which simplex noise has blobs this many radians wide.
inline double NoiseFrequency(double width) { return 0.7 / width; }

}  // namespace gasworks::gas_giant
