#define SUPERSAMPLED 0
#include "lib/cube.glsl"
#include "lib/slope.glsl"

out vec4 normal;

Surface surfaceAt(vec3 p, float footprint) {
  return mattSurface(vec3(0.0), 0.5 + 0.3 * sin(5.0 * p.x) * p.y + 0.2 * p.z);
}

void main() {
  vec3 p = texelDirection();
  normal = vec4(localFrame(p) * surfaceNormal(p, 0.002), 0.0);
}
