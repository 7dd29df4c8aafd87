#pragma once

#include "gasworks/v1/lighting.pb.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/planet/projection.h"

namespace gasworks {

// All that the globe, the studio and packages know of how a planet takes the light. The recipe
// must be resolved.
v1::Lighting LightingOf(const v1::Recipe& recipe);

// The inputs of shaders/view/lighting.glsl.
gpu::Uniforms UniformsOf(const v1::Lighting& lighting);

}  // namespace gasworks
