#pragma once

#include <map>
#include <numbers>
#include <set>
#include <string>
#include <vector>

#include "client/sdk/export.h"

namespace gasworks::packaging {

// How a planet is shaped, lit and moved, in the terms of `gasworks view`. Lengths are in planet
// radii, angles in radians, and colours in linear light.
struct Look {
  explicit Look(const Export& maps);

  // The uniforms of templates/shading.glsl.in that never change: one number, or three.
  std::map<std::string, std::vector<double>> Uniforms() const;
  // Packages hold these maps only of a planet with ground.
  bool HasGround() const { return drawn.contains("height") || drawn.contains("specular"); }
  // Of all that can be seen.
  double Reach() const;

  const v1::Recipe& recipe;
  v1::Lighting lighting;  // As the server sent it.
  double tilt;
  double center_longitude;
  double map_height;  // In pixels.
  double height_km;   // What 1 stands for in the height map.
  double sea_level;   // In that map.

  // 0 without rings.
  double ring_inner;
  double ring_outer;

  double steps_per_second = 4;
  double cloud_drift;  // In each step.
  // How far the fastest wind carries cloud before it fades and starts again, and the steps that
  // takes. The first is 0 without a flow map.
  double flow_reach = 0;
  double flow_cycle_steps = 1;

  std::set<std::string> drawn;  // The names of the maps.
};

// A turn in two minutes is slow enough to pass for a planet's, and fast enough to see.
inline constexpr double kSpinPerSecond = 2 * std::numbers::pi / 120;

// A float in GLSL, JSON and every engine's text files.
std::string Number(double value);
std::string Numbers(const std::vector<double>& values, const char* separator = ", ");

}  // namespace gasworks::packaging
