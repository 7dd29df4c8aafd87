#pragma once

#include <glm/vec4.hpp>
#include <span>
#include <string>

#include "absl/strings/string_view.h"
#include "server/gpu/programs.h"

// Runs a whole-target fragment shader as a compute shader. The GLSL for that is in
// shaders/lib/stage.glsl, and the shader itself is written as if it did not exist.

namespace gasworks::gpu {

// The shader behind lib/stage.glsl, with the defines that this reads.
Shader WithComputeStage(Shader fragment, const TextureShape& target);

// Turns each line such as `layout(location = 1) out vec4 name;` into a variable and an image, and
// adds the function that stores the one in the other. No line moves.
std::string OutputsAsImages(absl::string_view glsl);

// Whether Dispatch, and not the draw, gives the uniform of this name its value.
bool IsSetByDispatch(absl::string_view uniform);

// A texture of this thread's context that is drawn on.
struct Target {
  unsigned texture;
  TextureShape shape;
};

// Runs the program in use on an area of each face of the targets: its first texel and its size.
// With an empty area it runs once and stores nothing. For `ellipse`, see Draw.
void Dispatch(const Program& program, std::span<const Target> targets, glm::ivec4 area,
              const std::optional<glm::vec4>& ellipse = std::nullopt);

}  // namespace gasworks::gpu
