// What wind and dust add to the terrain.
#include "solid/geology/terrain_sample.glsl"

// On level ground: in a living world's deserts, and in a dry world's dark sands.
void addDunes(vec3 p, float spacing, inout Terrain t) {
  const vec2 LEVEL = vec2(0.02, 0.25);
  const vec2 SANDY = vec2(0.0, 0.3);
  const float DESERT_MOISTURE = 0.3;  // With rain, sand lies where it is drier than this.
  const float SAND_DARKNESS = 0.35;   // Without rain, sand lies on rock darker than this.
  const float SAND_BY_GRAIN = 0.3;
  // Too fine to show below a DETAIL of 2.
  const RidgeOctaves DUNES = RidgeOctaves(500.0, 3.5, 0.5, 2.5);
  const float DUNE_HEIGHT = 0.0009;
  const float DUNE_STOPS = 0.12;
  float sand = RAIN > 0 ? min(t.marks.tint, DESERT_MOISTURE - t.moisture)
                        : t.moisture - SAND_DARKNESS + SAND_BY_GRAIN * t.grain.speckleB;
  float dunes = dust * within(LEVEL, t.ground.ruggedness) * rising(SANDY, sand) *
                ridgeField(roughened(p, t), prevailingWind(p), DUNES, spacing);
  t.detail += DUNE_HEIGHT * dunes;
  t.brightness += DUNE_STOPS * dunes;
}

// A dome of ice and dust, in which the wind has cut a spiral of troughs that show its layers.
void addLayeredCap(vec3 p, inout Terrain t) {
  // The direction across the troughs, east and north. Its length is the troughs to a patch.
  const vec2 SPIRAL = vec2(0.9, 2.6);
  const float PATCH_FREQUENCY = 9.0;
  const float BENDING_BY_GRAIN = 3.0;
  const vec2 TROUGH_EDGE = vec2(0.2, 0.9);
  const vec2 SUMMIT = vec2(0.9985, 1.0);  // The sine of the latitude.
  const vec2 CAP_EDGE = vec2(-0.03, 0.06);
  const float DOME_HEIGHT = 0.08;
  const float TROUGH_DEPTH = 0.025;
  const float LAYER_COUNT = 4.0;  // In a trough's wall.
  const float LAYER_STRENGTH = 0.25;
  vec3 place = PATCH_FREQUENCY * p + BENDING_BY_GRAIN * t.grain.warp + offset;
  float wave = ridges(place, localFrame(p) * vec3(SPIRAL, 0.0)).height;
  float trough = rising(TROUGH_EDGE, wave) * within(SUMMIT, abs(p.y));
  t.trough = dust * trough * (1.0 - LAYER_STRENGTH * abs(2.0 * fract(LAYER_COUNT * trough) - 1.0));
  float cap = dust * rising(CAP_EDGE, t.polar);
  t.detail = mix(t.detail, DOME_HEIGHT - TROUGH_DEPTH * t.trough, cap);
  t.onTop *= 1.0 - cap;
}
