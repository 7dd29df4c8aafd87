#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/commands.h"

namespace gasworks::solid {

// Where a world's plates, basins, volcanoes and rayed craters lie, as the uniforms of
// shaders/solid/geology/layout.glsl.
gpu::Uniforms LayoutUniforms(const v1::Recipe& recipe);

}  // namespace gasworks::solid
