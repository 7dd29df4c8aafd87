// Copies a cubemap to one of another size.
#include "lib/cube.glsl"

uniform samplerCube source;

out vec4 value;

void main() { value = textureLod(source, towardTexel(vec2(0.0)), 0.0); }
