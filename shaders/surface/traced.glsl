// The traced painter: walks back along the path of the gas, gathering what it met on the way.
// Composing smooth maps gives filaments far finer than their grid.
#include "lib/fractal.glsl"
#include "lib/smooth_cube.glsl"
#include "paint/pigments.glsl"

const int LEGS = 12;
const int DETAIL_LEGS = 3;

uniform samplerCube legs[LEGS];        // Newest first.
uniform vec4 legWeights[LEGS];         // Of the colour in x, and of the cloud in y.
uniform vec4 legDetails[DETAIL_LEGS];  // A noise offset, and its weight.
uniform float freshShare;              // Of the colour where the gas is now.
uniform float newestLeg;               // How far it has grown, from 0 to 1.

struct Parcel {
  vec3 position;
  vec3 earlier;  // Where it was a whole number of legs ago, which varies smoothly in time.
  vec4 lastDeck;
  vec4 deck;
  float height;
  float detail;
};

vec4 readMap(samplerCube map, vec3 p) {
#if DETAIL >= 2
  return smoothCube(map, p);
#else
  return textureLod(map, p, 0.0);
#endif
}

// Texture finer than the maps. It is laid down in the recent past, so the flow has stretched it.
float fineTexture(vec3 p, vec3 offset) {
  const vec3 SHAPE = vec3(0.55, 1.0, 0.55);
  float spacing = sampleSpacing(p);
  float sum = 0.0;
  float frequency = 140.0;
  float amplitude = 1.0;
  for (int octave = 0; octave <= DETAIL; ++octave) {
    sum += amplitude * resolved(frequency, spacing) * noise(p * SHAPE * frequency + offset);
    frequency *= 2.1;
    amplitude *= octave == 0 ? 0.8 : 0.95;
  }
  return sum;
}

void walk(inout Parcel gas, samplerCube leg, int index) {
  const float DECK_FREQUENCY = 12.0;
  const float CLOUD_FREQUENCY = 25.0;
  vec4 move = readMap(leg, gas.position);
  vec3 origin = normalize(gas.position + move.xyz);
  gas.earlier = mix(origin, gas.position, newestLeg);
  gas.position = origin;
  // Where the flow has stretched a leg beyond what the samples resolve, it would only add speckle.
  float spacing = sampleSpacing(origin);
  gas.lastDeck = mix(gas.lastDeck, deckAt(origin), resolved(DECK_FREQUENCY, spacing));
  gas.deck += legWeights[index].x * gas.lastDeck;
  gas.height += legWeights[index].y * move.w * resolved(CLOUD_FREQUENCY, spacing);
}

void walkWithDetail(inout Parcel gas, samplerCube leg, int index) {
  walk(gas, leg, index);
  gas.detail += legDetails[index].w * fineTexture(gas.position, legDetails[index].xyz);
}

Surface surfaceAt(vec3 direction) {
  vec4 fresh = deckAt(direction);
  Parcel gas = Parcel(direction, direction, fresh, freshShare * fresh, 0.0, 0.0);
  // Unrolled by hand, because llvmpipe is slow at indexing samplers in a loop.
  walkWithDetail(gas, legs[0], 0);
  walkWithDetail(gas, legs[1], 1);
  walkWithDetail(gas, legs[2], 2);
  walk(gas, legs[3], 3);
  walk(gas, legs[4], 4);
  walk(gas, legs[5], 5);
  walk(gas, legs[6], 6);
  vec4 stain = 0.45 * textureLod(stormStains, gas.earlier, 0.0);
  walk(gas, legs[7], 7);
  vec3 shadeOrigin = gas.earlier;
  walk(gas, legs[8], 8);
  walk(gas, legs[9], 9);
  walk(gas, legs[10], 10);
  walk(gas, legs[11], 11);
  stain += 0.3 * textureLod(stormStains, gas.earlier, 0.0);

  float height = gas.deck.a * (gas.height + 0.036 * gas.detail * (1.0 + 2.0 * abs(gas.height)));
  vec3 color = gas.deck.rgb * (1.0 - stain.a) + stain.rgb;
  color = withStormBody(color, readMap(stormBodies, direction), 0.6 * softLimit(height));
  return cloudTops(
      shaded(color, shadeOrigin, resolved(SHADE_FREQUENCY, sampleSpacing(shadeOrigin))), height,
      direction);
}
