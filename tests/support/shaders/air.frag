// The line of sight runs along Z, and each texel's direction is that of the sun.
#include "lib/cube.glsl"
#include "view/lighting.glsl"

uniform float miss;

out vec4 result;

void main() {
  float end = miss < 1.0 ? sqrt(1.0 - miss * miss) : AIR_FAR_SIDE;
  vec3 transmittance;
  vec3 light =
      airLight(vec3(miss, 0.0, 0.0), vec3(0.0, 0.0, 1.0), end, texelDirection(), transmittance);
  result = vec4(light, transmittance.b);
}
