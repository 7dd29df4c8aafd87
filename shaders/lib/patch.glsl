// The outputs of a shader run by gpu::DrawPatches: target = added + target * (1 - covered).
#include "lib/cube.glsl"

layout(location = 0, index = 0) out vec4 added;
layout(location = 0, index = 1) out vec4 covered;
