// The traced painter's planet: each sample walks back through the younger legs, and takes the rest
// from the older ones.
#include "paint/walk.glsl"

uniform vec4 legDetails[3];  // A noise offset, and its weight.
uniform float freshShare;    // Of the colour where the gas is now.
uniform float pastShare;
uniform samplerCube pastDeck;
uniform samplerCube pastRest;

// Texture finer than the maps. It is laid down in the recent past, so the flow has stretched it.
float fineTexture(Parcel gas, vec4 detail) {
  const vec3 SHAPE = vec3(0.55, 1.0, 0.55);
  float sum = 0.0;
  float frequency = 140.0;
  float amplitude = detail.w;
  int octave = 0;
  do {
    sum += amplitude * resolved(frequency, gas.spacing) *
           noise(gas.position * SHAPE * frequency + detail.xyz);
    frequency *= 2.1;
    amplitude *= octave == 0 ? 0.8 : 0.95;
  } while (++octave <= DETAIL);
  return sum;
}

Past pastBehind(Parcel gas) {
#if HAS_PREPASS
  // The older legs have stretched their patterns further, so those fade sooner.
  float spacing = 1.5 * gas.spacing;
  vec4 deck = textureLod(pastDeck, gas.position, 0.0);
  vec4 rest = textureLod(pastRest, gas.position, 0.0);
  float clear = resolved(DECK_FREQUENCY, spacing);
  return Past(mix(pastShare * gas.lastDeck, deck, clear), mix(1.0, rest.x, clear),
              rest.y * resolved(CLOUD_FREQUENCY, spacing),
              rest.z * resolved(SHADE_FREQUENCY, spacing));
#else
  return pastOf(parcelAt(gas.position, gas.lastDeck));
#endif
}

Surface surfaceAt(vec3 direction) {
  Parcel gas = parcelAt(direction, deckAt(direction));
  gas.deck = freshShare * gas.lastDeck;
  walk(gas, 0);
  float detail = fineTexture(gas, legDetails[0]);
  walk(gas, 1);
  detail += fineTexture(gas, legDetails[1]);
  walk(gas, 2);
#if !(HAS_PREPASS && WHOLE_LEG)
  detail += fineTexture(gas, legDetails[2]);
#endif
  walk(gas, 3);
  walk(gas, 4);
  Past past = pastBehind(gas);

  float height = gas.height + past.height;
  height = (gas.deck.a + past.deck.a) * (height + 0.036 * detail * (1.0 + 2.0 * abs(height)));
  vec3 color = gas.deck.rgb * past.unstained + past.deck.rgb;
#if DETAIL >= 2
  vec4 body = roundedCube(stormBodies, direction);
#else
  vec4 body = textureLod(stormBodies, direction, 0.0);
#endif
  color = withStormBody(color, body, 0.6 * softLimit(height));
  return cloudTops(shaded(color, past.shade), height, direction);
}
