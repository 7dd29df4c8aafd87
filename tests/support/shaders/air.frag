// The line of sight runs along Z, and each texel's direction is that of the sun.
#include "lib/cube.glsl"
#include "view/atmosphere.glsl"

uniform float miss;

out vec4 result;

void main() {
  float end = miss < 1.0 ? sqrt(1.0 - miss * miss) : -1e3;
  Air air = airAlong(vec3(miss, 0.0, 0.0), vec3(0.0, 0.0, 1.0), end, texelDirection());
  result = vec4(air.light, air.transmittance.b);
}
