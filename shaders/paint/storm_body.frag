// A storm's own colour: richest in the core, thinning toward the collar.
#include "lib/storm.glsl"
#include "paint/deck.glsl"

void main() {
  Storm storm = thisStorm();
  vec3 p = texelDirection();
  vec2 place = stormPlace(storm, p);
  float radius = length(place) * (1.0 + 1.6 * storm.churn * stormNoise(storm, place, 0.5).w);
  float hill = exp2(-radius * radius) * within(1.3, STORM_REACH, length(place));
  hill *= storm.presence * min(20.0 * storm.opacity, 1.0);
  // The pigment thins outward, in uneven rings.
  float rings = noise(vec3(radius * 4.0, 0.5 * place) + storm.churnOffset);
  float pigment = mix(1.0, 0.68, smoothstep(0.3, 0.65, radius)) + 0.14 * rings;
  vec3 deck = deckAt(p).rgb;
  // A bright storm pales as it thins. A dark one is a hole, and lets the deck show instead.
  float dark = within(0.5, 0.8, brightest(storm.color) / brightest(deck));
  vec3 color = pigmented(storm.color, mix(pigment, 1.0, dark) - 1.0);
  added = vec4(mix(deck, color, storm.opacity * mix(1.0, min(pigment, 1.0), dark)), 1.0) * hill;
  covered = vec4(hill);
}
