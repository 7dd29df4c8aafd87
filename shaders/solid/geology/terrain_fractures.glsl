// What a broken shell of ice adds to the terrain.
#include "solid/geology/fractures.glsl"
#include "solid/geology/terrain_sample.glsl"

void addGrooves(vec3 p, float spacing, inout Terrain t) {
  const float EDGE_ROUGHNESS = 0.16;
  const float EDGE_SOFTNESS = 0.07;
  const float EDGE_SOFTNESS_PER_SPACING = 5.0;
  const float NEW_ICE_DARKNESS = 0.12;
  const float KEPT_DARKNESS = 0.5;  // The share that a lane keeps of the old surface's.
  const float KEPT_RELIEF = 0.4;
  const float KEPT_AGE = 0.3;
  const float GROOVE_BRIGHTENING = 0.2;
  Grooves groove = groovesAt(roughened(p, t), spacing);
  float lane =
      smoothstep(-1.0, 1.0,
                 (t.marks.lane + EDGE_ROUGHNESS * (groove.laneBias + 0.3 * t.grain.rough)) /
                     (EDGE_SOFTNESS + EDGE_SOFTNESS_PER_SPACING * spacing));

  t.detail = mix(t.detail, KEPT_RELIEF * t.detail + groove.height, lane);
  t.moisture = mix(
      t.moisture,
      NEW_ICE_DARKNESS + KEPT_DARKNESS * t.moisture - GROOVE_BRIGHTENING * groove.brightness, lane);
  t.surfaceAge *= mix(1.0, KEPT_AGE, lane);
}

// Where the shell is darkest it has broken up altogether, into chaos.
void addCracks(vec3 p, float spacing, inout Terrain t) {
  const float BEND_REACH = 0.008;  // Radians.
  const float BEND_FREQUENCY = 1.2;
  const float ROUGHENING = 0.08;
  const vec2 CHAOS_EDGE = vec2(0.3, 0.55);
  const float CHAOS_MOTTLING = 0.22;
  const float CHAOS_RELIEF = 0.012;
  const float CHAOS_DARKENING = 0.14;
  const float CHAOS_CRACK_HIDING = 0.4;
  const float CLEAN_ICE_STAIN = 0.25;
  const float STAIN_BY_DARKNESS = 0.42;
  const float STAIN_BY_GRAIN = 0.15;
  Crack crack = cracksAt(normalize(p + ROUGHENING * t.grain.warp +
                                   BEND_REACH * noiseWithGradient(p * BEND_FREQUENCY + offset).yzx),
                         spacing);
  float chaos =
      cracks * rising(CHAOS_EDGE, t.moisture + CHAOS_MOTTLING * (t.grain.speckleA + t.marks.tint));
  t.detail += crack.height + CHAOS_RELIEF * chaos * t.grain.rough;
  t.moisture +=
      softLimit(crack.stain) *
          (CLEAN_ICE_STAIN + STAIN_BY_DARKNESS * t.moisture + STAIN_BY_GRAIN * t.grain.speckleB) *
          (1.0 - CHAOS_CRACK_HIDING * chaos) +
      CHAOS_DARKENING * chaos;
}
