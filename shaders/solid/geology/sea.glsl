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
  const vec2 WARM = vec2(22.0, 0.012);  // Degrees, and the clearness for each one more.
  const vec2 CLEAR = vec2(0.0, 0.6);
  const float LEAST_CLEAR = 0.05;
  const float SEEN_DEPTH = 0.005;
  const vec3 BOTTOM = vec3(0.15, 1.1, 0.65);
  float depth = max(-heightOf(t), 0.0);
  float clear = LEAST_CLEAR + rising(CLEAR, tintOf(t) + WARM.y * (t.ground.y - WARM.x));
  return deepColor() * mix(SHELF_TINT, vec3(1.0), rising(SHELF_DEPTHS, depth)) +
         sqrt(deepColor()) * BOTTOM * clear * exp(-depth / SEEN_DEPTH);
}

// The share that pack ice covers. It holds to coasts, and toward its edge leads part it into floes.
float seaIce(vec3 p, Terrain t, float spacing) {
  const vec3 REACH = vec3(-0.06, 0.1, 0.035);  // In radians: at sea, near land, and by the grain.
  const vec2 NEAR_LAND = vec2(-0.2, 0.0);
  const vec2 EDGE = vec2(-0.03, 0.02);
  const vec2 LOOSE = vec2(-0.03, 0.1);
  const vec2 LEADS = vec2(0.5, 0.05);  // In cells: at the edge, and where the pack is under strain.
  const vec2 STRAINED = vec2(-0.2, 0.5);
  const vec2 FREQUENCIES = vec2(14.0, 3.3);  // The first, and the lacunarity.
  const vec3 SHARES =
      vec3(0.15, 0.5, 300.0);           // Of that width: the least, the most, and its frequency.
  const vec2 FINEST = vec2(0.15, 0.3);  // Cells to a sample.
  const float BENDING = 0.4;
  const float FLOE_VARIETY = 0.04;
  const vec3 THICKENING = vec3(0.7, 0.92, 0.4);  // Its whiteness at the edge and this far in.
  float pack = t.polar + dot(REACH, vec3(1.0, rising(NEAR_LAND, heightOf(t)), t.grain.speckle.x));
  float ice = rising(EDGE, pack);
  float open =
      dot(LEADS, vec2(within(LOOSE, pack), rising(STRAINED, tintOf(t) + 0.5 * t.grain.speckle.y)));
  float frequency = FREQUENCIES.x;
  do {
    p = LATTICE_TURN * p;
    vec4 floe = cellAt((p + BENDING * t.grain.warp) * frequency + offset + tintOf(t));
    float width = open * min(SHARES.x + frequency / SHARES.z, SHARES.y);
    float blur = frequency * spacing;
    float lead = within(0.0, width + blur, floe.w) * width / (width + blur);
    ice *= 1.0 - within(FINEST, blur) * max(lead, FLOE_VARIETY * floe.x);
    frequency *= FREQUENCIES.y;
  } while (ice > 0.0 && frequency * spacing < FINEST.y && frequency < HIGHEST_FREQUENCY);
  return ice * mix(THICKENING.x, THICKENING.y, smoothstep(0.0, THICKENING.z, pack));
}

// Molten rock shows between the plates of its crust, most where it wells up, and along the shore.
float lavaHeat(vec3 p, Terrain t, float spacing) {
  const vec3 UPWELLING = vec3(0.45, 0.3, 0.1);  // By tint, depth and grain.
  const vec2 DEEP = vec2(0.0, 0.4);
  const vec3 PLATES = vec3(9.0, 3.1, 0.78);    // First frequency, lacunarity and persistence.
  const vec2 BENDING = vec2(0.6, 0.5);         // By the grain and by the tint.
  const vec3 GAP = vec3(0.012, 0.055, 0.005);  // In cells: usual, by upwelling, and the least.
  const vec2 FINEST = vec2(0.2, 0.4);
  const vec4 HEAT =
      vec4(0.05, 0.35, 0.65, 0.4);  // Of the crust, by upwelling, in gaps, at the shore.
  const float SHORE_DEPTH = 0.008;
  float depth = max(-heightOf(t), 0.0);
  float upwelling = dot(UPWELLING, vec3(tintOf(t), rising(DEEP, depth), t.grain.speckle.x));
  float width = max(GAP.x + GAP.y * upwelling, GAP.z);
  float gaps = 0.0;
  float frequency = PLATES.x;
  float weight = 1.0;
  do {
    p = LATTICE_TURN * p;
    float edge =
        cellAt((p + BENDING.x * t.grain.warp) * frequency + offset + BENDING.y * tintOf(t)).w;
    float blurred = width + frequency * spacing;
    gaps = max(gaps, weight * exp(-edge / blurred) * sqrt(width / blurred) *
                         within(FINEST, frequency * spacing));
    weight *= PLATES.z;
    frequency *= PLATES.y;
  } while (depth > 0.0 && frequency * spacing < FINEST.y && frequency < HIGHEST_FREQUENCY);
  return clamp(
      dot(HEAT, vec4(1.0, max(upwelling, 0.0), gaps, exp(-depth / SHORE_DEPTH))) + gaps * upwelling,
      0.0, 1.0);
}
