// A storm's own colour: richest in the core, thinning toward the collar.
#include "gas_giant/flow/storm.glsl"
#include "gas_giant/pigments/deck.glsl"

const float RAGGEDNESS = 1.6;    // Change of the radius for each unit of churn.
const float OPAQUE_GAIN = 20.0;  // A storm of almost no opacity has no body either.
// Ramps and frequencies are in storm radii.
const vec2 BODY_FADE = vec2(1.3, kStormReach);
const vec2 CORE_EDGE = vec2(0.3, 0.65);
const float COLLAR_PIGMENT = 0.68;  // Share of the core's.
const float RING_FREQUENCY = 4.0;
const float RING_PIGMENT = 0.14;
const vec2 DARKER_THAN_DECK = vec2(0.5, 0.8);  // Ratio of brightness below which a storm is a hole.

void main() {
  Storm storm = thisStorm();
  vec3 p = texelDirection();
  vec2 place = stormPlace(storm, p);
  float radius = length(place) * (1.0 + RAGGEDNESS * storm.churn * stormNoise(storm, place, 0.5).w);
  float hill = exp2(-radius * radius) * within(BODY_FADE, length(place));
  hill *= storm.presence * min(OPAQUE_GAIN * storm.opacity, 1.0);
  // The pigment thins outward, in uneven rings.
  float rings = noise(vec3(radius * RING_FREQUENCY, 0.5 * place) + storm.churnOffset);
  float pigment = mix(1.0, COLLAR_PIGMENT, rising(CORE_EDGE, radius)) + RING_PIGMENT * rings;
  vec3 deck = deckAt(p).rgb;
  // A bright storm pales as it thins. A dark one is a hole, and lets the deck show instead.
  float dark = within(DARKER_THAN_DECK, brightest(storm.color) / brightest(deck));
  vec3 color = pigmented(storm.color, mix(pigment, 1.0, dark) - 1.0);
  added = vec4(mix(deck, color, storm.opacity * mix(1.0, min(pigment, 1.0), dark)), 1.0) * hill;
  covered = vec4(hill);
}
