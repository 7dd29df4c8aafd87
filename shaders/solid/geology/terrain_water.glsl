// What running and standing water add to the terrain.
#include "solid/geology/rivers.glsl"
#include "solid/geology/terrain_sample.glsl"
#include "solid/materials.glsl"

void addValleys(vec3 p, vec3 place, float spacing, inout Terrain t) {
  const float OPEN_SEA = -0.03;
  const float MEANDERING = 0.5;
  const float PLAIN_DEPTH = 0.0012;  // Of valleys.
  const float RUGGED_DEPTH = 0.04;   // Added where the ground is most rugged.
  // Near the shore, valleys are no deeper than the sum of these.
  const float SHORE_DEPTH_BY_HEIGHT = 0.4;
  const float LEAST_SHORE_DEPTH = 0.0002;
  const float FJORD_DEPTH = 0.02;
  const float SKERRY_HEIGHT = 0.005;
  const vec2 SKERRIES_END = vec2(0.0, 0.03);  // Heights above or below the sea.
  const float DRY_RAGGEDNESS = 0.3;
  const float GULLY_GAIN = 1.2;
  const float REGOLITH_ROUGHNESS = 0.002;  // Of a world that nothing drains.
  const float CRATERED_ROUGHNESS = 0.018;  // Added for a unit of crater density.
  bool openSea = SEA > 0 && t.relief.height < OPEN_SEA;
  float ragged = RAIN > 0 ? t.marks.raggednessOrDarkness : DRY_RAGGEDNESS;
#if RAIN
  RiverCover river = riversAt(normalize(place + MEANDERING * t.grain.warp), spacing, !openSea);
  t.water = river.water;
  t.banks = river.banks;
#endif
  float depth = PLAIN_DEPTH + RUGGED_DEPTH * t.ground.ruggedness;
#if SEA
  depth = min(depth, SHORE_DEPTH_BY_HEIGHT * abs(t.relief.height) +
                         (LEAST_SHORE_DEPTH + FJORD_DEPTH * (t.ground.ruggedness * ragged)));
#endif
  t.detail = t.grain.rough *
             (0.5 * depth + SKERRY_HEIGHT * ragged * within(SKERRIES_END, abs(t.relief.height)));
#if DRAINED
  Gullies gullies = gulliesAt(roughened(p, t), t.relief.slope, GULLY_GAIN * erosion * depth,
                              openSea ? 1.0 : spacing);
  t.detail += gullies.height;
  t.crest = gullies.crest;
#else
  t.detail += (REGOLITH_ROUGHNESS + CRATERED_ROUGHNESS * craterSettings().density) * t.grain.rough;
#endif
  // A river's bed has the coarse height alone, which is sure to fall.
  t.detail *= 1.0 - t.banks;
}

// Sediment has filled most of each hollow. The deepest part is a lake, if the climate is wet
// enough.
void addLakes(float spacing, inout Terrain t) {
  const float LEAST_DEPTH = 0.009;
  const float DROUGHT_MOISTURE = 0.7;  // Below this, lakes shrink.
  const float DROUGHT_DEPTH = 0.03;    // Lost for each unit of moisture below it.
  const float SHORE = 0.004;           // The depth of its roughness, and lost for a unit of slope.
  const float SHORE_SLOPE = 0.4;
  float depth = t.ground.fillDepth - LEAST_DEPTH -
                DROUGHT_DEPTH * max(DROUGHT_MOISTURE - t.ground.moisture, 0.0) +
                SHORE * (t.grain.rough - length(t.relief.slope));
  t.water = max(t.water, smoothstep(-1.0, 1.0, depth / (SHORE_SLOPE * spacing)));
  t.detail *= within(-SHORE, 0.0, depth);
}
