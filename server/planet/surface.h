#pragma once

#include <optional>

#include "server/gpu/commands.h"

namespace gasworks {

// A part of a surface that varies slowly enough to be drawn first, on cubemaps coarser than a large
// map. It has the surface's defines and uniforms, and the surface then has HAS_PREPASS set to 1.
struct Prepass {
  std::string file;
  // The uniform that takes each output.
  std::vector<std::string> outputs;
  // The share of the surface's cost that it takes over.
  double share = 0;
};

// What a cloud layer may know of the ground below it. Both are coarse cubemaps.
struct GroundMaps {
  const gpu::Texture* heights;  // In red, with the sea at 0.
  const gpu::Texture* climate;  // Moisture from 0 to 1 in red, and degrees Celsius in green.
};

// The answer to "what is at this direction?": a shader that defines surfaceAt, as declared in
// shaders/lib/surface.glsl, and its inputs. Projections only choose the directions.
struct Surface {
  gpu::Shader shader;
  gpu::Uniforms uniforms;
  // Samples around the equator below which the surface aliases, so that pixels need several.
  int samples_around = 2048;
  // Work per sample, as in gpu::Draw.
  int cost = 8;
  std::optional<Prepass> prepass;
  // The highest DETAIL that its shader has a use for. See shaders/lib/sampling.glsl.
  int most_detail = 3;
  // If it moves and a flow map was asked for. See lastStep in shaders/lib/surface.glsl.
  const gpu::Texture* last_step = nullptr;
  std::optional<GroundMaps> ground;

  // The place of each texture that it names, for those who would swap them for copies.
  std::vector<const gpu::Texture**> Textures() {
    std::vector<const gpu::Texture**> places;
    for (auto& [name, uniform] : uniforms) {
      if (auto* place = std::get_if<const gpu::Texture*>(&uniform)) places.push_back(place);
    }
    if (last_step != nullptr) places.push_back(&last_step);
    if (ground) places.insert(places.end(), {&ground->heights, &ground->climate});
    return places;
  }
};

}  // namespace gasworks
