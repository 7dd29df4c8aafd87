#pragma once

#include <glm/vec3.hpp>

#include "gasworks/v1/gas_giant.pb.h"
#include "server/gpu/commands.h"
#include "server/planet/gas_giant/zones.h"
#include "server/recipe/seeded_random.h"

namespace gasworks::gas_giant {

// One storm at one moment, in radians and intervals. Every kind of storm is a mix of these traits.
struct Vortex {
  double latitude = 0;
  double longitude = 0;
  double half_width = 0;
  double half_height = 0;
  double drift = 0;  // Longitude gained per interval.
  double spin = 0;   // Of the collar, per interval; positive is anticlockwise seen from above.
  double hold = 0;   // 1 shields the core from the jets and eddies; 0 lets them blow through.
  double inflow = 0;
  double outflow = 0;
  double churn = 0;  // Turns per interval of the small eddies inside, in radians.
  double churn_size = 1;
  glm::vec3 churn_offset{};

  // Cloud raised each interval; negative clears it.
  double ring = 0;
  double core = 0;
  double filaments = 0;
  double arms = 0;
  double arm_turn = 0;  // Arms that stood still would be smeared into rings.
  double veil = 0;

  glm::vec3 color{};
  double opacity = 0;
  double presence = 1;  // Falls to 0 at birth and death.
};

// The shape and traits of a storm at full size, at the place that it names.
Vortex VortexOf(const v1::Storm& storm, const SeededRandom& random, double time);

// The turbulence that trails a storm.
Vortex WakeOf(const Vortex& storm, double strength);

// Covers every point whose gas the storm touches within `duration` intervals. The layout of the
// data is that of shaders/gas_giant/flow/storm.glsl.
gpu::Patch PatchOf(const Vortex& vortex, const Zones& zones, double duration);

}  // namespace gasworks::gas_giant
