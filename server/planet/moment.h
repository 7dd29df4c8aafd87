#pragma once

#include <cmath>
#include <glm/vec3.hpp>

#include "server/planet/sphere.h"
#include "server/recipe/seeded_random.h"

namespace gasworks {

// The steps that a looping animation covers before it repeats. With no steps, nothing loops.
struct Loop {
  int64_t start = 0;
  int64_t steps = 0;
};

// A time, and the two kinds of steady change that it drives. In a loop both come back to where
// they began, by moving rather than by fading, so nothing is ever seen twice.
struct Moment {
  double step = 0;
  Loop loop;

  // An offset into noise that moves by `cells_per_step`.
  glm::vec3 DriftingOffset(const SeededRandom& random, double cells_per_step) const {
    if (loop.steps == 0) return random.NoiseOffset(cells_per_step * step);
    const double angle = 2 * kPi * Laps();
    const double radius = cells_per_step * static_cast<double>(loop.steps) / (2 * kPi);
    return random.NoiseOffset(cells_per_step * static_cast<double>(loop.start)) +
           glm::vec3(radius * std::sin(angle), 0, radius * (1 - std::cos(angle)));
  }

  // An angle in radians. A loop rounds its speed to whole turns, which may be none.
  double Turn(double degrees_per_step) const {
    double turns =
        degrees_per_step / 360 * (loop.steps == 0 ? step : static_cast<double>(loop.start));
    if (loop.steps > 0)
      turns += std::round(degrees_per_step / 360 * static_cast<double>(loop.steps)) * Laps();
    return 2 * kPi * (turns - std::floor(turns));
  }

  double Laps() const {
    return (step - static_cast<double>(loop.start)) / static_cast<double>(loop.steps);
  }
};

}  // namespace gasworks
