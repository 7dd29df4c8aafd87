#pragma once

#include <optional>

#include "server/gpu/commands.h"

namespace gasworks {

// Where a picture lies in the larger one that it is a part of, in pixels.
struct Window {
  glm::dvec2 whole_size;
  glm::dvec2 first_pixel;  // From the top left. The window may hang over the edges.
  bool wraps = false;      // From the right edge to the left.
};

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
  std::optional<Window> window;
  double latitude_span = 0;  // See latitudeSpan in shaders/export/pixel.glsl.
};

}  // namespace gasworks
