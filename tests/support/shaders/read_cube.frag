#include "lib/cube.glsl"
#include "lib/smooth_cube.glsl"

uniform samplerCube cube;

out vec4 reads;

void main() {
  vec3 p = texelDirection();
  reads = vec4(textureLod(cube, p, 0.0).x, smoothCube(cube, p).x, 0.0, 0.0);
}
