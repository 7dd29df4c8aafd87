// What two plates do along their boundary. `s` is the distance from it, into the upper plate.
#include "solid/geology/layout.glsl"
#include "solid/geology/parameters.glsl"

struct Tectonics {
  float crust;  // Near 1 inside a continent, and 0 under an ocean.
  float uplift;
  float seaFloor;  // Ridges and trenches.
  float arc;       // 1 where volcanoes reach the surface of the sea.
  float rift;
  float lane;  // Wider than a rift: where a shell of ice would be stretched.
};

struct Boundary {
  float s;
  float width;   // Of its ranges, against the usual.
  float folds;   // Noise that is drawn out along it.
  float swells;  // The same, broader.
};

// A shape is its height, its distance from the boundary and its half width.
float band(vec3 shape, float s) { return shape.x * bell((s - shape.y) / shape.z); }

// Sea floor dives under a continent, whose edge it pins and crumples, as in the Andes.
void addCordillera(Boundary b, float strength, inout Tectonics t) {
  const vec3 EDGE = vec3(0.55, 0.012, 0.16);  // Its step in the crust, its place and its reach.
  const vec3 COAST_RANGE = vec3(0.75, 0.014, 0.017);
  const float COASTAL_PLAIN = 0.028;
  const vec3 INLAND_RANGES = vec3(0.35, 0.0, 0.16);
  const vec2 INLAND = vec2(0.02, 0.05);
  t.crust += strength * EDGE.x * softLimit(b.s / EDGE.y - 1.0) * bell(b.s / EDGE.z);
  t.uplift += strength * (band(COAST_RANGE, (b.s - COASTAL_PLAIN) / b.width) +
                          band(INLAND_RANGES, b.s / b.width) * rising(INLAND, b.s) *
                              max(0.5 + 2.0 * b.folds, 0.0));
}

// Or it pulls a strip of the continent away, and a sea opens behind that, as in Japan.
void addBackArc(Boundary b, float strength, inout Tectonics t) {
  const vec3 ISLANDS = vec3(0.3, 0.03, 0.021);
  const float BREAKING = 2.3;
  const vec3 INNER_SEA = vec3(0.3, 0.1, 0.05);
  const vec3 OUTER_SEA = vec3(0.4, -0.04, 0.05);
  float islands = strength * band(ISLANDS, b.s);
  t.crust += islands * (1.0 + BREAKING * b.folds) -
             strength * (band(INNER_SEA, b.s) + band(OUTER_SEA, b.s));
  t.uplift += islands;
}

// Two continents meet: a front range, a plateau, and fold ranges behind it, as in Asia.
void addCollision(Boundary b, float strength, inout Tectonics t) {
  const vec3 THICKENING = vec3(0.3, 0.05, 0.2);
  const vec3 SUTURE = vec3(0.3, 0.0, 0.03);
  const vec3 FRONT_RANGE = vec3(0.45, 0.008, 0.016);
  const vec2 PLATEAU = vec2(0.5, 0.09);  // Height and width.
  const vec2 FRONT_SLOPE = vec2(-0.01, 0.015);
  const vec2 BACK_SLOPE = vec2(0.0, 0.03);
  const vec3 FOLD_RANGES = vec3(0.7, 0.0, 0.17);
  float behind = b.s - PLATEAU.y * b.width;
  t.crust += strength * (band(THICKENING, b.s) * (1.0 + 3.0 * b.swells) + band(SUTURE, b.s));
  t.uplift += strength * (band(FRONT_RANGE, b.s) + band(FOLD_RANGES, behind) * max(b.folds, 0.0) +
                          PLATEAU.x * rising(FRONT_SLOPE, b.s) * within(BACK_SLOPE, behind) *
                              (1.0 + 0.5 * b.folds));
}

// A continent splits, with raised shoulders: slowly like the Red Sea, or fast like the Atlantic.
void addOpening(Boundary b, float speed, float strength, inout Tectonics t) {
  const vec2 HALF_WIDTHS = vec2(0.012, 0.17);
  const vec2 SPEEDS = vec2(0.3, 1.2);
  const float THINNING = 0.75;
  const vec2 MARGIN = vec2(0.4, 1.6);  // In half widths.
  const vec3 SHOULDERS = vec3(0.14, 0.0, 0.04);
  float opening = sqrt(age) * mix(HALF_WIDTHS.x, HALF_WIDTHS.y, square(rising(SPEEDS, speed)));
  t.crust -= strength * THINNING * within(MARGIN, abs(b.s) / opening);
  t.uplift += strength * band(SHOULDERS, abs(b.s) - MARGIN.y * opening) * (1.0 + 2.0 * b.folds);
}

void addSeaFloor(Boundary b, float subducting, float spreading, float arc, inout Tectonics t) {
  const vec3 TRENCH = vec3(0.35, -0.008, 0.011);
  const vec2 RIDGE =
      vec2(0.2, 0.12);  // Its height, and the distance over which it cools and sinks.
  const vec3 AXIAL_VALLEY = vec3(0.05, 0.0, 0.005);
  const vec3 ARC = vec3(0.85, 0.03, 0.013);
  t.seaFloor += spreading * (RIDGE.x * exp(-abs(b.s) / RIDGE.y) - band(AXIAL_VALLEY, b.s)) -
                subducting * band(TRENCH, b.s);
  t.arc += arc * band(ARC, b.s) * (1.0 + b.folds);
}

// `q` is `p` after the warp that bends boundaries. `vary` holds three broad noises.
void addBoundary(vec3 p, vec3 q, ivec2 pair, float weight, vec3 vary, inout Tectonics t) {
  const vec2 SCALLOPS = vec2(0.07, 0.02);  // Their depth, and its mean.
  const vec3 VARIATION =
      vec3(0.4, 1.2, 0.5);  // Of the speed, the width in stops, and the back arcs.
  const vec2 FOLD_FREQUENCIES = vec2(5.0, 22.0);  // Along and across.
  const vec2 SWELL_FREQUENCIES = vec2(3.0, 8.0);
  const float FOLD_PERSISTENCE = 0.65;
  const vec2 CONVERGING = vec2(-0.15, 0.35);  // Speeds.
  const vec2 DIVERGING = vec2(0.1, 0.35);
  const vec2 RIFTING = vec2(-0.1, 0.3);
  const vec2 BACK_ARC = vec2(0.0, 0.35);
  const vec2 BACK_ARC_CHANCE = vec2(40.0, 0.4);  // Scrambles the buoyancies, and scales the result.
  const vec2 RIFT = vec2(0.012, 0.03);           // Its half width, and how far it wanders.
  const float LANE_WIDTH = 0.17;
  const vec3 PENINSULAS =
      vec3(0.25, 0.3, 0.12);  // Their reach, and their size by swells and folds.

  bool swapped = plateSpins[pair.x].w > plateSpins[pair.y].w;
  ivec2 order = swapped ? pair.yx : pair;
  vec4 lower = plates[order.x];
  vec4 upper = plates[order.y];
  vec4 relative = plateSpins[order.x] - plateSpins[order.y];
  vec3 across = normalize(upper.xyz - lower.xyz);
  float s = dot(q, across) + SCALLOPS.x * abs(vary.z) - SCALLOPS.y;
  Boundary b = Boundary(s, exp2(VARIATION.y * vary.y),
                        fractal(mat2x3(p, across * s) * FOLD_FREQUENCIES, noiseStart(3.0), 0.0, 3,
                                FOLD_PERSISTENCE, false),
                        noise(mat2x3(p, across * s) * SWELL_FREQUENCIES + noiseStart(4.0)));
  float closing = dot(cross(relative.xyz, q), across) + VARIATION.x * vary.x;
  float converging = weight * rising(CONVERGING, closing);
  float diverging = weight * rising(DIVERGING, -closing);

  float margin = converging * upper.w * (1.0 - lower.w);
  float backArc =
      margin * rising(BACK_ARC, VARIATION.z * vary.y +
                                    BACK_ARC_CHANCE.y * sin(BACK_ARC_CHANCE.x * relative.w));
  addCordillera(b, margin - backArc, t);
  addBackArc(b, backArc, t);
  addCollision(b, converging * lower.w, t);
  addOpening(b, -closing, diverging * upper.w, t);
  addSeaFloor(b, converging * (1.0 - lower.w), diverging, converging * (1.0 - upper.w) + backArc,
              t);
  t.rift += weight * rising(RIFTING, -closing) * bell((s + RIFT.y * b.folds) / (RIFT.x * b.width));
  t.lane += weight * bell(s / (LANE_WIDTH * b.width)) * (1.0 + 1.5 * b.swells);
  t.crust += weight * bell(s / PENINSULAS.x) * dot(PENINSULAS.yz, vec2(b.swells, b.folds));
}
