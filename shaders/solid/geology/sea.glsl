// Seas of water or of lava, and the ice or crust on them.
#include "solid/geology/terrain.glsl"

vec3 deepColor() { return textureLod(biomeTable, vec2(0.5, 0.0), 0.0).rgb; }

// Rivers and lakes carry silt.
vec3 inlandWaterColor() {
  const vec3 SILT = vec3(2.5, 1.7, 0.8);
  return deepColor() * SILT;
}

// Shelves are greener, and where the water is warm and clear the bottom shows through.
vec3 seaColor(Terrain t) {
  const vec3 SHELF_TINT = vec3(1.2, 1.9, 1.15);
  const vec2 SHELF_DEPTHS = vec2(0.005, 0.08);
  const float WARM_CELSIUS = 22.0;
  const float CLEARING_PER_DEGREE = 0.012;  // Above that temperature.
  const vec2 CLEAR = vec2(0.0, 0.6);
  const float LEAST_CLEAR = 0.05;
  const float SEEN_DEPTH = 0.005;
  const vec3 BOTTOM = vec3(0.15, 1.1, 0.65);
  float depth = max(-heightOf(t), 0.0);
  float clear = LEAST_CLEAR + rising(CLEAR, t.marks.tint + CLEARING_PER_DEGREE *
                                                               (t.ground.celsius - WARM_CELSIUS));
  return deepColor() * mix(SHELF_TINT, vec3(1.0), rising(SHELF_DEPTHS, depth)) +
         sqrt(deepColor()) * BOTTOM * clear * exp(-depth / SEEN_DEPTH);
}

// The share that pack ice covers. It holds to coasts, and toward its edge leads part it into floes.
float seaIce(vec3 p, Terrain t, float spacing) {
  const float REACH_AT_SEA = -0.06;  // Radians that the pack goes beyond the ice latitude.
  const float REACH_NEAR_LAND = 0.1;
  const float REACH_BY_GRAIN = 0.035;
  const vec2 NEAR_LAND = vec2(-0.2, 0.0);
  const vec2 EDGE = vec2(-0.03, 0.02);
  const vec2 LOOSE = vec2(-0.03, 0.1);
  const float LOOSE_LEAD_WIDTH = 0.5;      // In cells, at the edge of the pack.
  const float STRAINED_LEAD_WIDTH = 0.05;  // In cells, where it is under strain.
  const vec2 STRAINED = vec2(-0.2, 0.5);
  const float FIRST_FREQUENCY = 14.0;
  const float LACUNARITY = 3.3;
  // Leads between small floes take a larger share of the width than those between large ones.
  const float LEAST_WIDTH_SHARE = 0.15;
  const float MOST_WIDTH_SHARE = 0.5;
  const float FREQUENCY_PER_WIDTH_SHARE = 300.0;
  const vec2 FINEST = vec2(0.15, 0.3);  // Cells to a sample.
  const float BENDING = 0.4;
  const float FLOE_VARIETY = 0.04;
  const float THIN_WHITENESS = 0.7;
  const float THICK_WHITENESS = 0.92;
  const vec2 THICKENING = vec2(0.0, 0.4);  // Radians in from the edge.
  float pack = t.polar + (REACH_AT_SEA + REACH_NEAR_LAND * rising(NEAR_LAND, heightOf(t)) +
                          REACH_BY_GRAIN * t.grain.speckleA);
  float ice = rising(EDGE, pack);
  float open = LOOSE_LEAD_WIDTH * within(LOOSE, pack) +
               STRAINED_LEAD_WIDTH * rising(STRAINED, t.marks.tint + 0.5 * t.grain.speckleB);
  float frequency = FIRST_FREQUENCY;
  do {
    p = LATTICE_TURN * p;
    VoronoiCell floe = cellAt((p + BENDING * t.grain.warp) * frequency + offset + t.marks.tint);
    float width =
        open * min(LEAST_WIDTH_SHARE + frequency / FREQUENCY_PER_WIDTH_SHARE, MOST_WIDTH_SHARE);
    float blur = frequency * spacing;
    float lead = within(0.0, width + blur, floe.edge) * width / (width + blur);
    ice *= 1.0 - within(FINEST, blur) * max(lead, FLOE_VARIETY * floe.random.x);
    frequency *= LACUNARITY;
  } while (ice > 0.0 && frequency * spacing < FINEST.y && frequency < HIGHEST_FREQUENCY);
  return ice * mix(THIN_WHITENESS, THICK_WHITENESS, rising(THICKENING, pack));
}

// Molten rock shows between the plates of its crust, most where it wells up, and along the shore.
float lavaHeat(vec3 p, Terrain t, float spacing) {
  const float UPWELLING_BY_TINT = 0.45;
  const float UPWELLING_BY_DEPTH = 0.3;
  const float UPWELLING_BY_GRAIN = 0.1;
  const vec2 DEEP = vec2(0.0, 0.4);
  const float FIRST_FREQUENCY = 9.0;  // Of the plates.
  const float LACUNARITY = 3.1;
  const float PERSISTENCE = 0.78;
  const float BENDING_BY_GRAIN = 0.6;
  const float BENDING_BY_TINT = 0.5;
  const float USUAL_GAP = 0.012;  // Between plates, in cells.
  const float GAP_BY_UPWELLING = 0.055;
  const float LEAST_GAP = 0.005;
  const vec2 FINEST = vec2(0.2, 0.4);  // Cells to a sample.
  const float CRUST_HEAT = 0.05;
  const float UPWELLING_HEAT = 0.35;
  const float GAP_HEAT = 0.65;
  const float SHORE_HEAT = 0.4;
  const float SHORE_DEPTH = 0.008;
  float depth = max(-heightOf(t), 0.0);
  float upwelling = UPWELLING_BY_TINT * t.marks.tint + UPWELLING_BY_DEPTH * rising(DEEP, depth) +
                    UPWELLING_BY_GRAIN * t.grain.speckleA;
  float width = max(USUAL_GAP + GAP_BY_UPWELLING * upwelling, LEAST_GAP);
  float gaps = 0.0;
  float frequency = FIRST_FREQUENCY;
  float weight = 1.0;
  do {
    p = LATTICE_TURN * p;
    float edge = cellAt((p + BENDING_BY_GRAIN * t.grain.warp) * frequency + offset +
                        BENDING_BY_TINT * t.marks.tint)
                     .edge;
    float blurred = width + frequency * spacing;
    gaps = max(gaps, weight * exp(-edge / blurred) * sqrt(width / blurred) *
                         within(FINEST, frequency * spacing));
    weight *= PERSISTENCE;
    frequency *= LACUNARITY;
  } while (depth > 0.0 && frequency * spacing < FINEST.y && frequency < HIGHEST_FREQUENCY);
  float heat = CRUST_HEAT + UPWELLING_HEAT * max(upwelling, 0.0) + GAP_HEAT * gaps +
               SHORE_HEAT * exp(-depth / SHORE_DEPTH);
  return clamp(heat + gaps * upwelling, 0.0, 1.0);
}
