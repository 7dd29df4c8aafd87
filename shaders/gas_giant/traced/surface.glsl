// The traced painter's planet: each sample traces the younger intervals itself, and takes the older
// ones from the prepass if there is one.
#include "gas_giant/backtrace/backtrace.glsl"

uniform vec4 intervalDetails[3];  // A noise offset, and its weight.

// Texture finer than the maps. It is laid down in the recent past, so the flow has stretched it.
float fineTexture(Parcel gas, vec4 detail) {
  const vec3 SHAPE = vec3(0.55, 1.0, 0.55);  // Longer from east to west.
  const float FIRST_FREQUENCY = 140.0;       // Noise cells per radian.
  const float LACUNARITY = 2.1;
  const float FIRST_PERSISTENCE = 0.8;
  const float PERSISTENCE = 0.95;
  float sum = 0.0;
  float frequency = FIRST_FREQUENCY;
  float amplitude = detail.w;
  int octave = 0;
  do {
    sum += amplitude * resolved(frequency, gas.spacing) *
           noise(gas.position * SHAPE * frequency + detail.xyz);
    frequency *= LACUNARITY;
    amplitude *= octave == 0 ? FIRST_PERSISTENCE : PERSISTENCE;
  } while (++octave <= DETAIL);
  return sum;
}

Surface surfaceAt(vec3 direction, float footprint) {
  const float TEXTURE_HEIGHT = 0.036;  // Of the fine texture on a level deck.
  const float CLOUD_ROUGHNESS = 2.0;   // Its growth with the height of the cloud.
  const float RIM_FRAYING = 0.6;       // How far cloud moves a storm's rim.
  Parcel gas = parcelAt(direction, deckAt(direction));
  gas.deck = freshShare * gas.lastDeck;
  traceBack(gas, 0);
  float detail = fineTexture(gas, intervalDetails[0]);
  traceBack(gas, 1);
  detail += fineTexture(gas, intervalDetails[1]);
  traceBack(gas, 2);
#if !(HAS_PREPASS && WHOLE_INTERVAL)
  detail += fineTexture(gas, intervalDetails[2]);
#endif
  traceBack(gas, 3);
  traceBack(gas, 4);
  Past past = pastBehind(gas);

  float height = gas.height + past.height;
  height = (gas.deck.a + past.deck.a) *
           (height + TEXTURE_HEIGHT * detail * (1.0 + CLOUD_ROUGHNESS * abs(height)));
  vec3 color = gas.deck.rgb * past.unstained + past.deck.rgb;
  color = withStormBody(color, stormBodyAt(direction), RIM_FRAYING * softLimit(height));
  return cloudTops(shaded(color, shadeOf(past.shade)), height, direction);
}
