// The cloud that a storm raises, or if negative clears, in one interval. Distances are in storm
// radii. `lumps` is noise that lasts and travels with the storm; `fresh` is new in each interval.
#include "gas_giant/flow/cloud_source.glsl"
#include "gas_giant/flow/storm.glsl"

float ringCloud(Storm storm, float radius, float fresh) {
  const vec2 RING = vec2(1.12, 0.26);  // Radius and half width.
  const vec2 OUTLINE = vec2(1.45, 0.14);
  const float OUTLINE_DEPTH = 1.1;
  const vec2 EVEN_AND_PATCHY = vec2(0.6, 0.7);
  // Air that rises in a bright ring sinks just outside it, and leaves a dark outline.
  float ring = bell((radius - RING.x) / RING.y) -
               OUTLINE_DEPTH * step(0.0, storm.ring) * bell((radius - OUTLINE.x) / OUTLINE.y);
  return ring * (EVEN_AND_PATCHY.x + EVEN_AND_PATCHY.y * fresh);
}

float coreCloud(float radius, float fresh) {
  const float RADIUS = 0.6;
  const float EVEN_SHARE = 0.8;
  return bell(radius / RADIUS) * (EVEN_SHARE + fresh);
}

// Bright ribbons along the zeros of the lumps, with clearings between them.
float filamentCloud(Storm storm, float radius, float lumps, float fresh) {
  const vec2 EDGE = vec2(0.6, 1.3);
  const float RAGGEDNESS = 0.5;
  const float RIBBON_WIDTH = 0.2;  // In values of the noise.
  const float CLEARING = 0.3;
  const float PATCHINESS = 0.45;
  const vec2 CYCLONE_EYE = vec2(0.15, 0.6);
  float filaments = within(EDGE, radius + RAGGEDNESS * lumps) *
                    (bell(lumps / RIBBON_WIDTH) * (1.0 + fresh) - CLEARING + PATCHINESS * fresh);
  return filaments * (storm.arms > 0.0 ? rising(CYCLONE_EYE, radius) : 1.0);
}

float armCloud(Storm storm, vec2 place, float radius, float lumps) {
  const float ARMS = 2.0;
  const float WINDING = 11.0;    // Radians of the pattern per radius.
  const float RAGGEDNESS = 3.5;  // Radians.
  const vec2 EYE = vec2(0.1, 0.4);
  const vec2 EDGE = vec2(0.8, 1.5);
  const float STRENGTH = 0.5;
  float angle = atan(place.y, place.x + 1e-6) * sign(storm.spin) - storm.armTurn;
  return sin(ARMS * angle + WINDING * radius + RAGGEDNESS * lumps) * rising(EYE, radius) *
         within(EDGE, radius) * STRENGTH;
}

// A festoon leaves its clearing toward the equator and curves away to the west.
float festoonCloud(Storm storm, vec2 place, float lumps, float fresh) {
  const vec2 CLEARING_RADII = vec2(0.65, 0.24);
  const float CLEARING_DEPTH = 0.68;
  const vec3 TRAIL_PARABOLA = vec3(0.3, 0.25, 0.8);  // Start to the east, slope and curvature.
  const float RAGGEDNESS = 0.15;
  const float TRAIL_WIDTH = 0.36;
  const vec2 TRAIL_ONSET = vec2(-0.2, 0.2);
  const float TRAIL_DEPTH = 0.36;
  const float STRAND_FREQUENCY = 18.0;  // Radians per radius.
  const vec2 EVEN_AND_STRANDED = vec2(0.6, 0.4);
  float equatorward = -place.y * storm.hemisphere;
  float across = place.x - TRAIL_PARABOLA.x + TRAIL_PARABOLA.z * equatorward * equatorward +
                 TRAIL_PARABOLA.y * equatorward + RAGGEDNESS * lumps;
  float trail =
      bell(across / TRAIL_WIDTH) * rising(TRAIL_ONSET, equatorward) *
      (EVEN_AND_STRANDED.x + EVEN_AND_STRANDED.y * sin(STRAND_FREQUENCY * across) + fresh);
  return -(bell(length(place / CLEARING_RADII)) * CLEARING_DEPTH + TRAIL_DEPTH * trail);
}

// `offset` picks the interval's own noise.
float stormCloud(Storm storm, vec2 place, vec3 offset) {
  const float LUMP_SCALE = 0.9;  // Times the frequency of the storm's churning.
  const float FRESH_SCALE = 1.2;
  const float CLOUD_PER_INTERVAL = 0.3;
  const vec2 OUTER_FADE = vec2(1.4, kStormReach);
  float radius = length(place);
  float lumps = stormNoise(storm, place, LUMP_SCALE).w;
  float fresh = noise(vec3(place * storm.radii * storm.churnFrequency * FRESH_SCALE, 0.0) + offset);
  StormGains gains = stormGains();
  float cloud =
      gains.ring * storm.ring * ringCloud(storm, radius, fresh) +
      gains.core * storm.core * coreCloud(radius, fresh) +
      gains.filaments * storm.filaments * filamentCloud(storm, radius, lumps, fresh) +
      gains.armsAndVeil * storm.arms * armCloud(storm, place, radius, gains.armRaggedness * lumps) +
      gains.armsAndVeil * storm.veil * festoonCloud(storm, place, lumps, fresh);
  return CLOUD_PER_INTERVAL * cloud * storm.presence * within(OUTER_FADE, radius);
}
