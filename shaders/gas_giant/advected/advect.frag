// A few steps of Prii's painter (2025, 4.3): fetch the gas from upwind, and tint it a little.
#include "gas_giant/advected/canvas.glsl"
#include "gas_giant/pigments/pigments.glsl"
#include "lib/cube.glsl"
#include "lib/filtering.glsl"

uniform samplerCube displacement;
uniform float steps;
uniform float tint;
uniform float sharpen;

out vec4 painted;

// Dziewanowski's remedy for the blur of resampling: an unsharp mask, held within the range of the
// samples so that it cannot ring or run away.
vec4 sharpened(vec4 centre, vec3 origin) {
  const float STRENGTH = 0.5;
  float texel = 2.0 / (faceSide * length(towardTexel(vec2(0.0))));
  vec4 a = filtered(canvas, origin + faceBasis[0] * texel);
  vec4 b = filtered(canvas, origin - faceBasis[0] * texel);
  vec4 c = filtered(canvas, origin + faceBasis[1] * texel);
  vec4 d = filtered(canvas, origin - faceBasis[1] * texel);
  vec4 low = min(centre, min(min(a, b), min(c, d)));
  vec4 high = max(centre, max(max(a, b), max(c, d)));
  return clamp(centre + STRENGTH * sharpen * (centre - 0.25 * (a + b + c + d)), low, high);
}

void main() {
  const float CLOUD_GAIN = 0.05;  // Per step. Matches the traced painter's contrast.
  vec3 p = texelDirection();
  vec4 move = filtered(displacement, p);
  vec4 gas = filtered(canvas, p + move.xyz);
#if SHARPEN
  gas = sharpened(gas, p + move.xyz);
#endif
  vec4 deck = deckAt(p);
  vec3 pigment = withStormBody(deck.rgb, textureLod(stormBodies, p, 0.0), 0.0);
  float height = unpackedHeight(gas.a) * (1.0 - tint) + CLOUD_GAIN * steps * deck.a * move.w;
  painted = vec4(mix(gas.rgb, pigment, tint), packedHeight(height));
}
