// Follows the gas back in time, one flow-map interval after another, and gathers the colour and
// cloud that it met. Composing smooth maps gives filaments far finer than their grid.
#include "gas_giant/backtrace/backtrace.h"
#include "gas_giant/pigments/pigments.glsl"
#include "lib/filtering.glsl"
#include "lib/fractal.glsl"
#include "lib/smooth_cube.glsl"

// Typical cycles per radian of the bands' colours and of the cloud in a map.
const float DECK_FREQUENCY = 12.0;
const float CLOUD_FREQUENCY = 25.0;

// A ring buffer of flow maps. With one sampler for all, llvmpipe compiles the code that reads it
// only once.
uniform samplerCubeArray intervals;
uniform float newestPlace;
uniform samplerCube coarseInterval;  // Stands in for the newest if QUICK.
uniform vec4 colorShares[3];         // Of each interval, newest first.
uniform vec4 cloudWeights[3];
uniform float newestInterval;  // How far it has grown, from 0 to 1.
uniform float freshShare;      // Of the colour where the gas is now.
uniform float pastShare;
uniform samplerCube pastDeck;
uniform samplerCube pastRest;

struct Parcel {
  vec3 position;
  vec3 earlier;   // Where it was a whole number of intervals ago, which varies smoothly in time.
  float spacing;  // Of the samples, as the flow has stretched it.
  vec4 lastDeck;
  vec4 deck;
  float height;
};

Parcel parcelAt(vec3 p, vec4 deck) { return Parcel(p, p, 0.0, deck, vec4(0.0), 0.0); }

vec4 readInterval(int age, vec3 p) {
#if QUICK
  if (age == 0) return filtered(coarseInterval, p);
#endif
  float place = newestPlace - float(age);
  place += place < 0.0 ? kTracedIntervals : 0.0;
#if DETAIL >= 5
  return roundedCube(intervals, p, place);
#elif DETAIL >= 2
  // The creases of older intervals are stretched out of sight.
  if (age < 3) return roundedCube(intervals, p, place);
#endif
  return filtered(intervals, p, place);
}

// Large pictures would show the creases of a bilinear read in a storm's rim.
vec4 stormBodyAt(vec3 p) {
#if DETAIL >= 2
  return roundedCube(stormBodies, p);
#else
  return filtered(stormBodies, p);
#endif
}

// The finest tiles would show the entries of the bands' table as stripes.
vec4 smoothDeckAt(vec3 p) {
#if DETAIL >= 5 && !PICTURE
  return filtered(zoneColors, p.y * 0.5 + 0.5);
#else
  return deckAt(p);
#endif
}

// Calls are written out one by one, as llvmpipe is slow at indexing arrays in a loop.
void traceBack(inout Parcel gas, int age) {
  vec4 move = readInterval(age, gas.position);
  gas.position += move.xyz;  // Near enough to the sphere as it is.
  gas.earlier = gas.position - newestInterval * move.xyz;
  // Where the flow has stretched an interval beyond what the samples resolve, it would only add
  // speckle.
  gas.spacing = sampleSpacing(gas.position);
  gas.lastDeck =
      mix(gas.lastDeck, smoothDeckAt(gas.position), resolved(DECK_FREQUENCY, gas.spacing));
  gas.deck += colorShares[age / 4][age % 4] * gas.lastDeck;
  gas.height += cloudWeights[age / 4][age % 4] * move.w * resolved(CLOUD_FREQUENCY, gas.spacing);
}

// What the gas brings from the older intervals.
struct Past {
  vec4 deck;  // With the stains of storms on it.
  float unstained;
  float height;
  float shade;
  float hue;
};

Past pastOf(Parcel gas) {
  // How much of a storm's colour the gas keeps, if it was in the storm 7 or 12 intervals ago.
  const float RECENT_STAIN = 0.45;
  const float OLD_STAIN = 0.3;
  traceBack(gas, 5);
  traceBack(gas, 6);
  vec4 stain = RECENT_STAIN * filtered(stormStains, gas.earlier);
  traceBack(gas, 7);
  float shade = shadeAt(gas.earlier) * resolved(SHADE_FREQUENCY, sampleSpacing(gas.earlier));
  traceBack(gas, 8);
  traceBack(gas, 9);
#if CARRIES_HUE
  float hue = hueAt(gas.earlier) * resolved(SHADE_FREQUENCY, sampleSpacing(gas.earlier));
#else
  float hue = 0.0;
#endif
  traceBack(gas, 10);
  traceBack(gas, 11);
  stain += OLD_STAIN * filtered(stormStains, gas.earlier);
  return Past(vec4(gas.deck.rgb * (1.0 - stain.a) + stain.rgb, gas.deck.a), 1.0 - stain.a,
              gas.height, shade, hue);
}

// The same, from the prepass if there is one.
Past pastBehind(Parcel gas) {
#if HAS_PREPASS
  // The older intervals have stretched their patterns further, so those fade sooner.
  const float FURTHER_STRETCH = 1.5;
  float spacing = FURTHER_STRETCH * gas.spacing;
  vec4 deck = filtered(pastDeck, gas.position);
  vec4 rest = filtered(pastRest, gas.position);
  float clear = resolved(DECK_FREQUENCY, spacing);
  return Past(mix(pastShare * gas.lastDeck, deck, clear), mix(1.0, rest.x, clear),
              rest.y * resolved(CLOUD_FREQUENCY, spacing),
              rest.z * resolved(SHADE_FREQUENCY, spacing),
              rest.w * resolved(SHADE_FREQUENCY, spacing));
#else
  return pastOf(parcelAt(gas.position, gas.lastDeck));
#endif
}
