#pragma once

#include "server/gpu/commands.h"

namespace gasworks {

// The answer to "what is at this direction?": a shader that defines surfaceAt, as declared in
// shaders/lib/surface.glsl, and its inputs. Projections only choose the directions.
struct Surface {
  gpu::Shader shader;
  gpu::Uniforms uniforms;
  // Samples around the equator below which the surface aliases, so that pixels need several.
  int samples_around = 2048;
  // Work per sample, as in gpu::Draw.
  int cost = 8;
};

}  // namespace gasworks
