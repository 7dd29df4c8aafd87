// A storm's own colour for the LAYERED painter: see stormBodies in pigments.glsl. Distances are in
// storm radii.
#include "gas_giant/flow/storm.glsl"
#include "gas_giant/pigments/deck.glsl"

uniform float deckRelief;

// 0 where haze blurs the edges of decks, and 1 where they are sharp.
float crispness() { return square(min(deckRelief, 1.0)); }

// How fast the alpha falls through the rim. Large and long storms have sharp outlines; a small
// one spans too few texels for that.
float rimSteepness(Storm storm) {
  const float HAZY = 0.35;
  const float LEAST = 0.5;
  const float PER_TEXEL = 0.09;
  const float FINEST_SIDE = 288.0;  // On a finer grid, small storms would look cut out.
  const vec2 LONG_ASPECT = vec2(1.8, 3.0);
  const float LONG_GAIN = 2.0;
  float elongation = rising(LONG_ASPECT, storm.radii.x / storm.radii.y);
  float sharpest =
      PER_TEXEL * storm.radii.y * min(faceSide, FINEST_SIDE) * (1.0 + LONG_GAIN * elongation);
  return mix(HAZY, max(LEAST, sharpest), crispness());
}

// Added to a bright oval's pigment: rich in the core, paler outside it, in faint rings.
float ovalPigment(Storm storm, vec2 place, float radius) {
  const float CORE_PIGMENT = 0.12;
  const float OUTER_PIGMENT = -0.34;
  const vec2 CORE_EDGE = vec2(0.3, 0.6);
  const float RING_FREQUENCY_ACROSS = 4.0;  // Noise cells per radius.
  const float RING_FREQUENCY_ALONG = 0.5;
  const float RINGS = 0.2;
  const float RIM_RADIUS = 0.9;
  const float RIM_HALF_WIDTH = 0.1;
  const float RIM_PIGMENT = 0.15;
  return mix(CORE_PIGMENT, OUTER_PIGMENT, rising(CORE_EDGE, radius)) +
         RINGS * noise(vec3(radius * RING_FREQUENCY_ACROSS, place * RING_FREQUENCY_ALONG) +
                       storm.churnOffset) +
         RIM_PIGMENT * bell((radius - RIM_RADIUS) / RIM_HALF_WIDTH);
}

void main() {
  const vec2 OUTER_FADE = vec2(1.5, kStormReach);
  const float RAGGED_FREQUENCY = 22.0;  // Noise cells per radian.
  const float RAGGEDNESS = 2.6;         // For each unit of churning beyond an oval's.
  const float OVAL_CHURN = 0.07;
  const float FAINTEST = 0.05;             // Below this opacity, the outline shrinks away too.
  const vec2 DARK_RATIO = vec2(0.5, 0.8);  // Of the storm's brightness to its band's.
  const float DARK_CORE_OPACITY = 0.65;    // A barge is darkest at its rim.
  const vec2 DARK_CORE_EDGE = vec2(0.2, 0.8);

  Storm storm = thisStorm();
  vec3 p = texelDirection();
  vec2 place = stormPlace(storm, p);
  float ragged = noise(vec3(place * storm.radii * RAGGED_FREQUENCY, 0.0) - storm.churnOffset);
  float radius = lobedRadius(storm, place, stormLobes(storm, place)) +
                 length(place) * RAGGEDNESS * max(storm.churn - OVAL_CHURN, 0.0) * ragged;
  float hill = clamp(0.5 + rimSteepness(storm) * (1.0 - radius), 0.0, 1.0) *
               within(OUTER_FADE, length(place)) * storm.presence *
               min(storm.opacity / FAINTEST, 1.0);

  vec3 deck = deckAt(p).rgb;
  float dark = within(DARK_RATIO, brightest(storm.color) / brightest(deck));
  vec3 color =
      pigmented(storm.color, (1.0 - dark) * crispness() * ovalPigment(storm, place, radius));
  float opacity = mix(1.0, DARK_CORE_OPACITY, dark * crispness() * within(DARK_CORE_EDGE, radius));
  added = vec4(mix(deck, color, storm.opacity * opacity), 1.0) * hill;
  covered = vec4(hill);
}
