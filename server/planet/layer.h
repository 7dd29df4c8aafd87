#pragma once

#include <functional>
#include <string>
#include <vector>

#include "server/gpu/commands.h"
#include "server/gpu/storage.h"

namespace gasworks {

// A pass that draws textures for a frame's pictures to read. It runs at most once for a frame, or
// for all the tiles of one planet at one moment.
struct TexturePass {
  // Within those, passes of one name draw the same.
  std::string name;
  // Declares its textures, records its commands, and returns the uniforms that it gives its
  // readers.
  std::function<gpu::Uniforms(gpu::Storage&, gpu::Commands&)> record;
};

// What clouds, rings or grading add to the shader of a picture.
struct Layer {
  gpu::Shader shader;  // Its files come after the surface's, and before the projection's.
  gpu::Uniforms uniforms;
  std::vector<TexturePass> inputs;
};

}  // namespace gasworks
