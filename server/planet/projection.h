#pragma once

#include "server/gpu/commands.h"

namespace gasworks {

// The choice of a direction for every pixel of a picture: a shader that defines sampleAt, as
// declared in shaders/export/pixel.glsl, and its inputs.
struct Projection {
  gpu::Shader shader;
  gpu::Uniforms uniforms;
  int width = 0;
  int height = 0;
  // How many of these pixels would go around the equator.
  double pixels_around = 0;
  // The work for one sample, in looks at the surface. Only sizes the slices.
  int surface_samples = 1;
  // Further than this many pixels from the middle there is only background. 0 if there is none.
  double content_radius = 0;
  glm::vec4 background{0};
};

}  // namespace gasworks
