#include "lib/cube.glsl"
#include "lib/noise.glsl"

uniform vec3 offset;

out vec4 result;

void main() { result = noiseWithGradient(texelDirection() * 9.0 + offset); }
