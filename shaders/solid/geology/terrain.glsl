// The shape of the ground at one sample, and what its colour will depend on. Each process adds to
// those before it, in the order in which they happen.
#include "lib/filtering.glsl"
#include "solid/geology/detail.glsl"
#include "solid/geology/fields.glsl"
#include "solid/geology/fractures.glsl"
#include "solid/geology/impacts.glsl"
#include "solid/geology/rivers.glsl"
#include "solid/geology/volcanoes.glsl"

struct Terrain {
  vec4 relief;  // These three are the coarse fields. See fields.glsl.
  vec4 ground;
  vec4 marks;
  Grain grain;
  float detail;      // Height below the grid, which lakes and lava level.
  float onTop;       // Height that they leave.
  float moisture;    // On a dry world, how dark the rock is.
  float brightness;  // In stops.
  float crest;       // Above 0 on ridges, and below it in gullies.
  float surfaceAge;  // From 0 to 1.
  float water;       // The share that rivers and lakes cover.
  float banks;       // 1 beside a great river.
  float heat;        // Of a vent.
  float polar;       // Radians past the latitude of the ice caps.
  float trough;      // 1 in the troughs of a layered cap.
};

float heightOf(Terrain t) { return t.relief.x + t.detail + t.onTop; }
float ruggedness(Terrain t) { return t.ground.z; }
float tintOf(Terrain t) { return t.marks.y; }

// Bends outlines a little.
vec3 roughened(vec3 p, Terrain t) {
  const float SHARE = 0.18;
  return normalize(p + SHARE * t.grain.warp);
}

void addValleys(vec3 p, vec3 place, float spacing, inout Terrain t) {
  const float OPEN_SEA = -0.03;
  const float MEANDERING = 0.5;
  const vec2 DEPTH = vec2(0.0012, 0.04);  // On plains, and added where it is most rugged.
  // Near the shore it is less: by height, at least, and added for fjords.
  const vec3 SHORE_DEPTH = vec3(0.4, 0.0002, 0.02);
  const vec3 SKERRIES = vec3(0.005, 0.0, 0.03);  // Their height, and the heights where they end.
  const float DRY_RAGGEDNESS = 0.3;
  const float GULLY_GAIN = 1.2;
  const vec2 REGOLITH = vec2(0.002, 0.018);  // The roughness without water, and added by craters.
  bool openSea = SEA > 0 && t.relief.x < OPEN_SEA;
  float ragged = RAIN > 0 ? t.marks.z : DRY_RAGGEDNESS;
#if RAIN
  vec2 river = riversAt(normalize(place + MEANDERING * t.grain.warp), spacing, !openSea);
  t.water = river.x;
  t.banks = river.y;
#endif
  float depth = DEPTH.x + DEPTH.y * ruggedness(t);
#if SEA
  depth = min(depth, dot(SHORE_DEPTH, vec3(abs(t.relief.x), 1.0, ruggedness(t) * ragged)));
#endif
  t.detail =
      t.grain.rough * (0.5 * depth + SKERRIES.x * ragged * within(SKERRIES.yz, abs(t.relief.x)));
#if DRAINED
  vec2 gullies = gulliesAt(roughened(p, t), t.relief.yzw, GULLY_GAIN * erosion * depth,
                           openSea ? 1.0 : spacing);
  t.detail += gullies.x;
  t.crest = gullies.y;
#else
  t.detail += (REGOLITH.x + REGOLITH.y * craters.x) * t.grain.rough;
#endif
  // A river's bed has the coarse height alone, which is sure to fall.
  t.detail *= 1.0 - t.banks;
}

void addLandmark(vec3 p, inout Terrain t) {
  const float ROUGHENING = 8.0;
  const float SHIELD_HEIGHT = 9.0;       // For a unit of radius.
  const vec2 BRIGHT = vec2(0.45, 0.25);  // A crater's walls and floor, in stops.
  const vec2 RIM = vec2(0.9, 1.1);
  const vec3 DARK_COLLAR = vec3(0.3, 1.4, 0.35);  // Of melt: stops, place and half width.
  const vec3 RESURFACED = vec3(0.06, 1.0, 2.2);   // The age, and the radii where it ends.
  vec4 landmark =
      textureLod(landmarkMap, texelCentre(p, float(textureSize(landmarkMap, 0).x), vec2(0.0)), 0.0);
  float radius = abs(landmark.w);
  float r = distance(normalize(p + ROUGHENING * radius * t.grain.warp), landmark.xyz) / radius;
  if (landmark.w > 0.0) {
    vec2 shield = shieldShape(r);
    t.onTop += SHIELD_HEIGHT * radius * shield.x;
    t.moisture += shield.y;
  } else {
    vec2 crater = craterShape(r, radius, 1.0);
    t.onTop += crater.x * craterDepth(radius);
    t.brightness += dot(BRIGHT, vec2(crater.y, within(RIM, r))) -
                    DARK_COLLAR.x * bell((r - DARK_COLLAR.y) / DARK_COLLAR.z);
  }
  t.surfaceAge *= mix(RESURFACED.x, 1.0, rising(RESURFACED.yz, r));
}

void addGrooves(vec3 p, float spacing, inout Terrain t) {
  const vec3 EDGE = vec3(0.16, 0.07, 5.0);  // Its roughness, its softness, and that for a sample.
  const vec3 DARKNESS = vec3(0.12, 0.5, -0.2);  // Of new ice, kept of the old, and by the grooves.
  const vec2 KEPT = vec2(0.4, 0.3);             // Of the old relief and age.
  vec3 groove = groovesAt(roughened(p, t), spacing);
  float lane = smoothstep(
      -1.0, 1.0,
      (t.marks.w + EDGE.x * (groove.z + 0.3 * t.grain.rough)) / (EDGE.y + EDGE.z * spacing));

  t.detail = mix(t.detail, KEPT.x * t.detail + groove.x, lane);
  t.moisture = mix(t.moisture, dot(DARKNESS, vec3(1.0, t.moisture, groove.y)), lane);
  t.surfaceAge *= mix(1.0, KEPT.y, lane);
}

// Where the shell is darkest it has broken up altogether, into chaos.
void addCracks(vec3 p, float spacing, inout Terrain t) {
  const vec2 BEND = vec2(0.008, 1.2);  // Reach and frequency.
  const float ROUGHENING = 0.08;
  const vec2 CHAOS_EDGE = vec2(0.3, 0.55);
  const float CHAOS_MOTTLING = 0.22;
  const vec3 CHAOS =
      vec3(0.012, 0.14, 0.4);  // Its relief, its darkness, and the cracks that it hides.
  const vec3 STAIN = vec3(0.25, 0.42, 0.15);  // On clean ice, by its darkness, and by the grain.
  vec2 crack = cracksAt(normalize(p + ROUGHENING * t.grain.warp +
                                  BEND.x * noiseWithGradient(p * BEND.y + offset).yzx),
                        spacing);
  float chaos =
      cracks * rising(CHAOS_EDGE, t.moisture + CHAOS_MOTTLING * (t.grain.speckle.x + tintOf(t)));
  t.detail += crack.x + CHAOS.x * chaos * t.grain.rough;
  t.moisture += softLimit(crack.y) * dot(STAIN, vec3(1.0, t.moisture, t.grain.speckle.y)) *
                    (1.0 - CHAOS.z * chaos) +
                CHAOS.y * chaos;
}

void addCraters(vec3 p, float spacing, inout Terrain t) {
  const vec2 FLOODED = vec2(-0.005, 0.02);  // Depths of lava.
  const vec3 DUSTED_LOWLANDS =
      vec3(0.75, -0.1, 0.03);           // The age that they lose, and their heights.
  const vec2 BRIGHT = vec2(0.55, 0.5);  // Stops: fresh rock, and walls that face the pole.
  const float DUSTED = 0.6;
  const vec2 SAND = vec2(0.14, 0.59);  // Its darkness far from dark ground, and on it.
  const vec2 SANDY = vec2(0.1, 0.5);
  t.surfaceAge *= 1.0 - DUSTED_LOWLANDS.x * dust * within(DUSTED_LOWLANDS.yz, t.relief.x);
  Impacts impacts = impactsAt(roughened(p, t), prevailingWind(p), t.surfaceAge,
                              LAVA_PLAINS > 0 ? rising(FLOODED, t.ground.w) : 0.0, spacing);
  t.detail += impacts.old;
  t.onTop += impacts.young;
  t.brightness += dot(BRIGHT, vec2((1.0 - DUSTED * dust) * impacts.fresh, impacts.poleward));
#if DUST
  t.moisture += dust * impacts.sand * mix(SAND.x, SAND.y, rising(SANDY, t.moisture));
#endif
}

void addLavaPlains(float spacing, inout Terrain t) {
  const float SHORE_STEEPNESS = 5.0;
  const vec2 DEEP_LEVEL =
      vec2(0.06, 1.4);                    // Over the coarse ground, and added for a unit of depth.
  const float GHOSTS = 0.06;              // What is left of the buried relief.
  const vec2 EDGE = vec2(0.015, 10.0);    // Its softness, and that for a sample.
  const vec2 MIXED = vec2(-0.07, 0.05);   // Impacts mix the two rocks between these depths.
  const vec2 DARKNESS = vec2(0.2, 0.38);  // Within the edge, and within that mixture.
  float depth = t.ground.w;
  float level =
      min(SHORE_STEEPNESS * depth, DEEP_LEVEL.x + DEEP_LEVEL.y * depth) + GHOSTS * t.detail;
  float plains = smoothstep(-1.0, 1.0, (level - t.detail) / (EDGE.x + EDGE.y * spacing));
  t.detail = max(t.detail, level);
  t.moisture += dot(DARKNESS, vec2(plains, rising(MIXED, depth)));
}

// Sediment has filled most of each hollow. The deepest part is a lake, if the climate is wet
// enough.
void addLakes(float spacing, inout Terrain t) {
  const float LEAST_DEPTH = 0.009;
  const vec2 DROUGHT = vec2(0.7, 0.03);  // Below this moisture lakes shrink, at this rate.
  const float SHORE = 0.004;  // The depth of its roughness, and lost for a unit of slope.
  const float SHORE_SLOPE = 0.4;
  float depth = t.ground.w - LEAST_DEPTH - DROUGHT.y * max(DROUGHT.x - t.ground.x, 0.0) +
                SHORE * (t.grain.rough - length(t.relief.yzw));
  t.water = max(t.water, smoothstep(-1.0, 1.0, depth / (SHORE_SLOPE * spacing)));
  t.detail *= within(-SHORE, 0.0, depth);
}

void addVents(vec3 p, float spacing, inout Terrain t) {
  const vec3 ASH = vec3(0.4, 0.03, 0.78);  // Its strength, and the limits of its colour.
  const vec2 LAKE = vec2(0.55, 1.0);
  const vec2 FLOW_STOPS = vec2(2.0, 1.4);  // And added by the grain.
  const vec2 BREAKS = vec2(-0.1, 0.6);
  Vents vents = ventsAt(p, t.grain.rough, spacing);
  float lake = rising(LAKE, vents.lava);
  t.onTop += vents.height;
  t.moisture = mix(clamp(t.moisture + ASH.x * vents.ash, ASH.y, ASH.z), 1.0, lake);
  t.brightness -= vents.lava * (1.0 - lake) * (FLOW_STOPS.x + FLOW_STOPS.y * t.grain.speckle.y);
  t.heat = vents.heat * rising(BREAKS, t.grain.speckle.z + t.grain.veins);
}

// On level ground: in a living world's deserts, and in a dry world's dark sands.
void addDunes(vec3 p, float spacing, inout Terrain t) {
  const vec2 LEVEL = vec2(0.02, 0.25);
  const vec2 SANDY = vec2(0.0, 0.3);
  const vec2 MOISTURES = vec2(0.3, 0.35);         // Sand lies below the first, or above the second.
  const vec4 DUNES = vec4(500.0, 3.5, 0.5, 2.5);  // Too fine to show below a DETAIL of 2.
  const vec2 DUNE_RELIEF = vec2(0.0009, 0.12);    // Height, and stops.
  float sand = RAIN > 0 ? min(tintOf(t), MOISTURES.x - t.moisture)
                        : t.moisture - MOISTURES.y + SANDY.y * t.grain.speckle.y;
  float dunes = dust * within(LEVEL, ruggedness(t)) * rising(SANDY, sand) *
                ridgeField(roughened(p, t), prevailingWind(p), DUNES, spacing);
  t.detail += DUNE_RELIEF.x * dunes;
  t.brightness += DUNE_RELIEF.y * dunes;
}

// A dome of ice and dust, in which the wind has cut a spiral of troughs that show its layers.
void addLayeredCap(vec3 p, inout Terrain t) {
  const vec2 SPIRAL = vec2(0.9, 2.6);   // Troughs to a patch, eastward and northward.
  const vec2 PATCHES = vec2(9.0, 3.0);  // Their frequency, and how the grain bends them.
  const vec2 TROUGH_EDGE = vec2(0.2, 0.9);
  const vec2 SUMMIT = vec2(0.9985, 1.0);  // The sine of the latitude.
  const vec2 CAP_EDGE = vec2(-0.03, 0.06);
  const vec2 HEIGHTS = vec2(0.08, 0.025);  // Of the dome and of a trough.
  const vec2 LAYERS = vec2(4.0, 0.25);     // Their number in a trough's wall, and their strength.
  float wave =
      ridges(PATCHES.x * p + PATCHES.y * t.grain.warp + offset, localFrame(p) * vec3(SPIRAL, 0.0))
          .x;
  float trough = rising(TROUGH_EDGE, wave) * within(SUMMIT, abs(p.y));
  t.trough = dust * trough * (1.0 - LAYERS.y * abs(2.0 * fract(LAYERS.x * trough) - 1.0));
  float cap = dust * rising(CAP_EDGE, t.polar);
  t.detail = mix(t.detail, HEIGHTS.x - HEIGHTS.y * t.trough, cap);
  t.onTop *= 1.0 - cap;
}

// How far poleward of the caps' edge. A latitude of 90 degrees means that there is no ice at all.
float pastIceLatitude(vec3 p, float tint) {
  const vec2 WANDERING = vec2(0.08, 0.14);  // On a dry world and on a wet one.
  const vec2 WARMING = vec2(15.0, 0.03);    // From this temperature on, radians for a degree.
  const float NO_ICE = -9.0;
  float past = atan(abs(p.y), length(p.xz)) - iceLatitude;
  past +=
      RAIN > 0 ? WANDERING.y * tint - WARMING.y * (temperature - WARMING.x) : WANDERING.x * tint;
  return hasIce() ? past : NO_ICE;
}

Terrain terrainAt(vec3 p, float spacing) {
  const float GRID_HIDING = 0.35;
  const float RAY_MOTTLING = 0.7;
  Grain grain = grainAt(p, spacing);
  vec3 place = p + gridShift(p) + GRID_HIDING * grain.warp;
  vec4 ground = filtered(groundMap, place);
  vec4 marks = filtered(markMap, place);
  Terrain t = Terrain(roundedCube(reliefMap, place), ground, marks, grain, 0.0, 0.0, ground.x,
                      marks.x * (1.0 + RAY_MOTTLING * grain.speckle.z), 0.0, 1.0, 0.0, 0.0, 0.0,
                      pastIceLatitude(p, marks.y), 0.0);
  addValleys(p, place, spacing, t);
#if LANDMARKS
  addLandmark(p, t);
#endif
#if GROOVES
  addGrooves(p, spacing, t);
#endif
#if CRACKS
  addCracks(p, spacing, t);
#endif
#if CRATERS
  addCraters(p, spacing, t);
#endif
#if LAVA_PLAINS
  addLavaPlains(spacing, t);
#elif RAIN
  addLakes(spacing, t);
#endif
#if VENTS
  addVents(p, spacing, t);
#endif
#if DUST && DETAIL > 1
  addDunes(p, spacing, t);
#endif
#if DUST && !RAIN
  addLayeredCap(p, t);
#endif
  return t;
}
