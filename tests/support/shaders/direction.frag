#include "lib/cube.glsl"

out vec4 direction;

void main() { direction = vec4(texelDirection(), 0.0); }
