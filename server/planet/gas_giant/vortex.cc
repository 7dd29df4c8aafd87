#include "server/planet/gas_giant/vortex.h"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/vec2.hpp>

#include "server/planet/gas_giant/units.h"
#include "server/planet/sphere.h"
#include "server/recipe/color.h"
#include "shaders/gas_giant/flow/storm.h"

namespace gasworks::gas_giant {
namespace {

// An interval's map cannot hold a faster turn.
constexpr double kFastestSpin = 1.4;
constexpr double kWidestHalf = 0.5;
// Keeps a patch well within the hemisphere that its tangent plane can show.
constexpr double kLongestReach = 1.25;

struct Traits {
  double sense;  // 1 turns as a cyclone, -1 as an anticyclone.
  double hold;
  double churn;
  double core;
  double filaments;
  double arms;
  double veil;
};

Traits TraitsOf(v1::Storm::Kind kind) {
  switch (kind) {
    case v1::Storm::BARGE:
      return {.sense = 1, .hold = 1, .churn = 0.25, .core = -0.1, .filaments = 0.1};
    case v1::Storm::CYCLONE:
      return {.sense = 1, .hold = 1, .churn = 0.3, .filaments = 0.3, .arms = 0.5};
    case v1::Storm::FILAMENTS:
      return {.sense = 1, .hold = 0.7, .churn = 1, .filaments = 1};
    case v1::Storm::PLUME:
      return {.sense = 1, .hold = 0, .churn = 0.5, .core = 1.6, .filaments = 0.3};
    case v1::Storm::FESTOON:
      return {.sense = 1, .hold = 0.3, .churn = 0.2, .veil = 1};
    default:
      return {.sense = -1, .hold = 1, .churn = 0.07, .filaments = 0.07};
  }
}

// Latitude and longitude around some axis, in which a storm is an upright ellipse.
struct Frame {
  glm::dvec3 meridian;
  glm::dvec3 axis;
  double latitude;
  bool follows_jets;

  glm::dvec3 At(glm::dvec2 offset) const {
    const glm::dvec3 p = Direction(latitude + offset.y, offset.x / std::cos(latitude));
    return p.x * meridian + p.y * axis - p.z * glm::cross(axis, meridian);
  }
};

// The planet's own frame bends a storm along its parallel. Near a pole that fails, and the storm
// gets a frame with itself on the equator.
Frame FrameOf(const Vortex& vortex, glm::dvec2 reach) {
  const bool polar = std::abs(vortex.latitude) + reach.y > glm::radians(82.0) ||
                     reach.x > kLongestReach * std::cos(vortex.latitude);
  if (!polar) return {Direction(0, vortex.longitude), kNorth, vortex.latitude, true};
  return {Direction(vortex.latitude, vortex.longitude), NorthAt(vortex.latitude, vortex.longitude),
          0, false};
}

// How far the jets carry gas past the storm in one interval.
double Slip(const Vortex& vortex, const Zones& zones) {
  double fastest = 0;
  for (int i = -3; i <= 3; ++i) {
    const double latitude = vortex.latitude + kStormReach * vortex.half_height * i / 4;
    fastest = std::max(fastest, std::abs(zones.AngularSpeed(latitude) - vortex.drift));
  }
  return fastest * std::cos(vortex.latitude);
}

}  // namespace

Vortex VortexOf(const v1::Storm& storm, const SeededRandom& random, double time) {
  constexpr double kChurnRenewal = 0.06;  // Noise cells per interval.
  constexpr double kArmPace = 0.9;        // Of the collar's.
  const Traits traits = TraitsOf(storm.kind());
  const double radius = glm::radians(storm.radius());
  const double half_width = std::min(radius * storm.aspect(), kWidestHalf);
  const double spin = RadiansPerInterval(storm.speed()) / half_width;
  const double held_spin = kFastestSpin * std::tanh(spin / kFastestSpin);
  const double hemisphere = storm.latitude() < 0 ? -1 : 1;
  return {
      .latitude = glm::radians(storm.latitude()),
      .longitude = glm::radians(storm.longitude()),
      .half_width = half_width,
      .half_height = radius,
      .spin = traits.sense * hemisphere * held_spin,
      .hold = traits.hold,
      .inflow = storm.inflow(),
      .outflow = storm.outflow(),
      .churn = traits.churn,
      .churn_size = std::max(radius * 0.55, glm::radians(1.2)),
      .churn_offset = random["churn"].NoiseOffset(time * kChurnRenewal),
      .ring = storm.ring(),
      .core = traits.core * storm.cloud(),
      .filaments = traits.filaments * storm.cloud(),
      .arms = traits.arms * storm.cloud(),
      .arm_turn = std::fmod(kArmPace * held_spin * time, 2 * kPi),
      .veil = traits.veil * storm.cloud(),
      .color = ToRgb(storm.color()),
      .opacity = storm.opacity(),
  };
}

Vortex WakeOf(const Vortex& storm, double strength) {
  const double half_width = std::min(3.2 * storm.half_width, kWidestHalf);
  const double latitude = storm.latitude - std::copysign(1.25 * storm.half_height, storm.latitude);
  const double behind = (half_width + 0.3 * storm.half_width) / std::max(std::cos(latitude), 0.3);
  return {
      .latitude = latitude,
      .longitude = storm.longitude - behind,
      .half_width = half_width,
      .half_height = 1.0 * storm.half_height,
      .drift = storm.drift,
      .churn = 0.9 * strength,
      .churn_size = storm.churn_size,
      .churn_offset = -storm.churn_offset,
      .filaments = 1.1 * strength,
      .presence = storm.presence,
  };
}

gpu::Patch PatchOf(const Vortex& v, const Zones& zones, double duration) {
  const glm::dvec2 reach =
      glm::min(glm::dvec2(kStormReach * v.half_width + Slip(v, zones) * duration,
                          kStormReach * v.half_height),
               kLongestReach);
  const Frame frame = FrameOf(v, reach);

  // Bound the box's outline on the tangent plane.
  const glm::dvec3 centre = Direction(v.latitude, v.longitude);
  const glm::dvec3 east = EastAt(v.longitude);
  const glm::dvec3 north = NorthAt(v.latitude, v.longitude);
  glm::dvec2 low(0);
  glm::dvec2 high(0);
  for (const double x : {0.0, 0.5, 1.0}) {
    for (const double y : {-1.0, 1.0}) {
      const glm::dvec3 p = frame.At(reach * glm::dvec2(x, y));
      const glm::dvec2 on_plane =
          glm::dvec2(glm::dot(p, east), glm::dot(p, north)) / std::max(glm::dot(p, centre), 0.05);
      low = glm::min(low, on_plane);
      high = glm::max(high, on_plane);
    }
  }
  return {
      .centre = {centre + north * (low.y + high.y) / 2.0, 0},
      .across = {east * high.x, 0},
      .up = {north * (high.y - low.y) / 2.0, 0},
      .data = {{{frame.meridian, frame.latitude},
                {frame.axis, frame.follows_jets ? 1 : 0},
                {v.half_width, v.half_height, v.spin, v.drift},
                {v.hold, v.inflow, v.outflow, v.churn},
                {v.churn_offset, NoiseFrequency(v.churn_size)},
                {v.ring, v.core, v.filaments, v.arms},
                {v.color, v.opacity},
                {v.veil, v.presence, v.latitude < 0 ? -1 : 1, v.arm_turn}}},
  };
}

}  // namespace gasworks::gas_giant
