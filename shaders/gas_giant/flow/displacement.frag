// Where the gas at each texel was `duration` ago, storms aside, and the cloud that it gained there.
#include "gas_giant/flow/stirring.glsl"
#include "lib/cube.glsl"

out vec4 displacement;

void main() {
  vec3 p = texelDirection();
  displacement = unstirred(carriedByJets(p, -duration), 1.0) - vec4(p, 0.0);
}
