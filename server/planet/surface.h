#pragma once

#include <optional>

#include "server/gpu/commands.h"

namespace gasworks {

// A part of a surface that varies slowly enough to be drawn first, on cubemaps coarser than a large
// map. The surface's shader then gets this one's defines too, with HAS_PREPASS set to 1.
struct Prepass {
  gpu::Shader shader;
  // The uniform that takes each output.
  std::vector<std::string> outputs;
  // The share of the surface's cost that it takes over.
  double share = 0;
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
};

}  // namespace gasworks
