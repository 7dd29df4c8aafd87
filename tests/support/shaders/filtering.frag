// The hand-made filter against the sampler.
#define MAGNIFIED 1
#include "lib/cube.glsl"
#include "lib/filtering.glsl"

uniform samplerCube cube;

out vec4 reads;

void main() {
  vec3 p = texelDirection();
  reads = vec4(filtered(cube, p).x, textureLod(cube, p, 0.0).x, 0.0, 0.0);
}
