#pragma once

#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <glm/vec3.hpp>
#include <numbers>

// The frame: right-handed, north is +Y, longitude 0 is +X and longitude 90 E is -Z. Radians.

namespace gasworks {

inline constexpr double kPi = std::numbers::pi;
inline constexpr glm::dvec3 kNorth(0, 1, 0);

inline glm::dvec3 Direction(double latitude, double longitude) {
  return {std::cos(latitude) * std::cos(longitude), std::sin(latitude),
          -std::cos(latitude) * std::sin(longitude)};
}

inline glm::dvec3 EastAt(double longitude) { return Direction(0, longitude + kPi / 2); }

inline glm::dvec3 NorthAt(double latitude, double longitude) {
  return Direction(latitude + kPi / 2, longitude);
}

inline double LatitudeOf(glm::dvec3 p) { return std::atan2(p.y, std::hypot(p.x, p.z)); }
inline double LongitudeOf(glm::dvec3 p) { return std::atan2(-p.z, p.x); }

}  // namespace gasworks
