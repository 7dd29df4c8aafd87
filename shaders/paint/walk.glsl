// The walk back along the path of the gas, gathering what it met on the way. Composing smooth maps
// gives filaments far finer than their grid.
#include "lib/fractal.glsl"
#include "lib/smooth_cube.glsl"
#include "paint/pigments.glsl"

const float DECK_FREQUENCY = 12.0;
const float CLOUD_FREQUENCY = 25.0;

// A ring. With one sampler for all, llvmpipe compiles the code that reads it only once.
uniform samplerCubeArray legs;
uniform float newestPlace;
uniform samplerCube coarseLeg;  // Stands in for the newest if QUICK.
uniform vec4 colorShares[3];    // Of each leg.
uniform vec4 cloudWeights[3];
uniform float newestLeg;  // How far it has grown, from 0 to 1.

struct Parcel {
  vec3 position;
  vec3 earlier;   // Where it was a whole number of legs ago, which varies smoothly in time.
  float spacing;  // Of the samples, as the flow has stretched it.
  vec4 lastDeck;
  vec4 deck;
  float height;
};

Parcel parcelAt(vec3 p, vec4 deck) { return Parcel(p, p, 0.0, deck, vec4(0.0), 0.0); }

vec4 readLeg(int age, vec3 p) {
#if QUICK
  if (age == 0) return textureLod(coarseLeg, p, 0.0);
#endif
  float place = newestPlace - float(age);
  place += place < 0.0 ? 12.0 : 0.0;
#if DETAIL >= 2
  // The creases of older legs are stretched out of sight.
  if (age < 3) return roundedCube(legs, p, place);
#endif
  return textureLod(legs, vec4(p, place), 0.0);
}

// Calls are written out one by one, as llvmpipe is slow at indexing arrays in a loop.
void walk(inout Parcel gas, int age) {
  vec4 move = readLeg(age, gas.position);
  gas.position += move.xyz;  // Near enough to the sphere as it is.
  gas.earlier = gas.position - newestLeg * move.xyz;
  // Where the flow has stretched a leg beyond what the samples resolve, it would only add speckle.
  gas.spacing = sampleSpacing(gas.position);
  gas.lastDeck = mix(gas.lastDeck, deckAt(gas.position), resolved(DECK_FREQUENCY, gas.spacing));
  gas.deck += colorShares[age / 4][age % 4] * gas.lastDeck;
  gas.height += cloudWeights[age / 4][age % 4] * move.w * resolved(CLOUD_FREQUENCY, gas.spacing);
}

// What the gas brings from the older legs.
struct Past {
  vec4 deck;  // With the stains of storms on it.
  float unstained;
  float height;
  float shade;
};

Past pastOf(Parcel gas) {
  walk(gas, 5);
  walk(gas, 6);
  vec4 stain = 0.45 * textureLod(stormStains, gas.earlier, 0.0);
  walk(gas, 7);
  float shade = shadeAt(gas.earlier) * resolved(SHADE_FREQUENCY, sampleSpacing(gas.earlier));
  walk(gas, 8);
  walk(gas, 9);
  walk(gas, 10);
  walk(gas, 11);
  stain += 0.3 * textureLod(stormStains, gas.earlier, 0.0);
  return Past(vec4(gas.deck.rgb * (1.0 - stain.a) + stain.rgb, gas.deck.a), 1.0 - stain.a,
              gas.height, shade);
}
