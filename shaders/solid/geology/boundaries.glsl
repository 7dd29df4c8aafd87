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

// Broad noises that make one stretch of a boundary differ from the next.
struct Variation {
  float speed;
  float width;
  float scallops;
};

// Sea floor dives under a continent, whose edge it pins and crumples, as in the Andes.
void addCordillera(Boundary b, float strength, inout Tectonics t) {
  const float EDGE_STEP = 0.55;       // In the thickness of the crust.
  const float EDGE_DISTANCE = 0.012;  // From the boundary.
  const float EDGE_REACH = 0.16;
  const Bump COAST_RANGE = Bump(0.75, 0.014, 0.017);
  const float COASTAL_PLAIN = 0.028;
  const Bump INLAND_RANGES = Bump(0.35, 0.0, 0.16);
  const vec2 INLAND = vec2(0.02, 0.05);
  t.crust += strength * EDGE_STEP * softLimit(b.s / EDGE_DISTANCE - 1.0) * bell(b.s / EDGE_REACH);
  t.uplift += strength * (bumpAt(COAST_RANGE, (b.s - COASTAL_PLAIN) / b.width) +
                          bumpAt(INLAND_RANGES, b.s / b.width) * rising(INLAND, b.s) *
                              max(0.5 + 2.0 * b.folds, 0.0));
}

// Or it pulls a strip of the continent away, and a sea opens behind that, as in Japan.
void addBackArc(Boundary b, float strength, inout Tectonics t) {
  const Bump ISLANDS = Bump(0.3, 0.03, 0.021);
  const float BREAKING = 2.3;
  const Bump INNER_SEA = Bump(0.3, 0.1, 0.05);
  const Bump OUTER_SEA = Bump(0.4, -0.04, 0.05);
  float islands = strength * bumpAt(ISLANDS, b.s);
  t.crust += islands * (1.0 + BREAKING * b.folds) -
             strength * (bumpAt(INNER_SEA, b.s) + bumpAt(OUTER_SEA, b.s));
  t.uplift += islands;
}

// Two continents meet: a front range, a plateau, and fold ranges behind it, as in Asia.
void addCollision(Boundary b, float strength, inout Tectonics t) {
  const Bump THICKENING = Bump(0.3, 0.05, 0.2);
  const Bump SUTURE = Bump(0.3, 0.0, 0.03);
  const Bump FRONT_RANGE = Bump(0.45, 0.008, 0.016);
  const float PLATEAU_HEIGHT = 0.5;
  const float PLATEAU_WIDTH = 0.09;
  const vec2 FRONT_SLOPE = vec2(-0.01, 0.015);
  const vec2 BACK_SLOPE = vec2(0.0, 0.03);
  const Bump FOLD_RANGES = Bump(0.7, 0.0, 0.17);
  float behind = b.s - PLATEAU_WIDTH * b.width;
  t.crust += strength * (bumpAt(THICKENING, b.s) * (1.0 + 3.0 * b.swells) + bumpAt(SUTURE, b.s));
  t.uplift +=
      strength * (bumpAt(FRONT_RANGE, b.s) + bumpAt(FOLD_RANGES, behind) * max(b.folds, 0.0) +
                  PLATEAU_HEIGHT * rising(FRONT_SLOPE, b.s) * within(BACK_SLOPE, behind) *
                      (1.0 + 0.5 * b.folds));
}

// A continent splits, with raised shoulders: slowly like the Red Sea, or fast like the Atlantic.
void addOpening(Boundary b, float speed, float strength, inout Tectonics t) {
  const float SLOW_HALF_WIDTH = 0.012;
  const float FAST_HALF_WIDTH = 0.17;
  const vec2 SPEEDS = vec2(0.3, 1.2);
  const float THINNING = 0.75;
  const vec2 MARGIN = vec2(0.4, 1.6);  // In half widths.
  const Bump SHOULDERS = Bump(0.14, 0.0, 0.04);
  float opening = sqrt(age) * mix(SLOW_HALF_WIDTH, FAST_HALF_WIDTH, square(rising(SPEEDS, speed)));
  t.crust -= strength * THINNING * within(MARGIN, abs(b.s) / opening);
  t.uplift += strength * bumpAt(SHOULDERS, abs(b.s) - MARGIN.y * opening) * (1.0 + 2.0 * b.folds);
}

void addSeaFloor(Boundary b, float subducting, float spreading, float arc, inout Tectonics t) {
  const Bump TRENCH = Bump(0.35, -0.008, 0.011);
  const float RIDGE_HEIGHT = 0.2;
  const float RIDGE_REACH = 0.12;  // The distance over which new sea floor cools and sinks.
  const Bump AXIAL_VALLEY = Bump(0.05, 0.0, 0.005);
  const Bump ARC = Bump(0.85, 0.03, 0.013);
  t.seaFloor +=
      spreading * (RIDGE_HEIGHT * exp(-abs(b.s) / RIDGE_REACH) - bumpAt(AXIAL_VALLEY, b.s)) -
      subducting * bumpAt(TRENCH, b.s);
  t.arc += arc * bumpAt(ARC, b.s) * (1.0 + b.folds);
}

// `q` is `p` after the warp that bends boundaries.
void addBoundary(vec3 p, vec3 q, ivec2 pair, float weight, Variation vary, inout Tectonics t) {
  const float SCALLOP_DEPTH = 0.07;
  const float MEAN_SCALLOP_DEPTH = 0.02;
  const float SPEED_VARIATION = 0.4;
  const float WIDTH_VARIATION = 1.2;  // In stops.
  const float BACK_ARC_VARIATION = 0.5;
  const float FOLD_FREQUENCY_ALONG = 5.0;
  const float FOLD_FREQUENCY_ACROSS = 22.0;
  const float SWELL_FREQUENCY_ALONG = 3.0;
  const float SWELL_FREQUENCY_ACROSS = 8.0;
  const float FOLD_PERSISTENCE = 0.65;
  const vec2 CONVERGING = vec2(-0.15, 0.35);  // Speeds.
  const vec2 DIVERGING = vec2(0.1, 0.35);
  const vec2 RIFTING = vec2(-0.1, 0.3);
  const vec2 BACK_ARC = vec2(0.0, 0.35);
  const float BUOYANCY_SCRAMBLING = 40.0;  // Makes a random number for each pair of plates.
  const float BACK_ARC_CHANCE = 0.4;       // The weight of that number.
  const float RIFT_HALF_WIDTH = 0.012;
  const float RIFT_WANDERING = 0.03;
  const float LANE_WIDTH = 0.17;
  const float PENINSULA_REACH = 0.25;
  const float PENINSULAS_BY_SWELLS = 0.3;
  const float PENINSULAS_BY_FOLDS = 0.12;

  bool swapped = plateOf(pair.x).buoyancy > plateOf(pair.y).buoyancy;
  Plate lower = plateOf(swapped ? pair.y : pair.x);
  Plate upper = plateOf(swapped ? pair.x : pair.y);
  vec3 across = normalize(upper.centre - lower.centre);
  float s = dot(q, across) + SCALLOP_DEPTH * abs(vary.scallops) - MEAN_SCALLOP_DEPTH;
  mat2x3 alongAndAcross = mat2x3(p, across * s);
  float folds = fractal(alongAndAcross * vec2(FOLD_FREQUENCY_ALONG, FOLD_FREQUENCY_ACROSS),
                        noiseStart(3.0), 0.0, 3, FOLD_PERSISTENCE, false);
  float swells =
      noise(alongAndAcross * vec2(SWELL_FREQUENCY_ALONG, SWELL_FREQUENCY_ACROSS) + noiseStart(4.0));
  Boundary b = Boundary(s, exp2(WIDTH_VARIATION * vary.width), folds, swells);
  float closing = dot(cross(lower.spin - upper.spin, q), across) + SPEED_VARIATION * vary.speed;
  float converging = weight * rising(CONVERGING, closing);
  float diverging = weight * rising(DIVERGING, -closing);

  float margin = converging * upper.continental * (1.0 - lower.continental);
  float backArc =
      margin * rising(BACK_ARC, BACK_ARC_VARIATION * vary.width +
                                    BACK_ARC_CHANCE * sin(BUOYANCY_SCRAMBLING *
                                                          (lower.buoyancy - upper.buoyancy)));
  addCordillera(b, margin - backArc, t);
  addBackArc(b, backArc, t);
  addCollision(b, converging * lower.continental, t);
  addOpening(b, -closing, diverging * upper.continental, t);
  addSeaFloor(b, converging * (1.0 - lower.continental), diverging,
              converging * (1.0 - upper.continental) + backArc, t);
  t.rift += weight * rising(RIFTING, -closing) *
            bell((s + RIFT_WANDERING * b.folds) / (RIFT_HALF_WIDTH * b.width));
  t.lane += weight * bell(s / (LANE_WIDTH * b.width)) * (1.0 + 1.5 * b.swells);
  t.crust += weight * bell(s / PENINSULA_REACH) *
             dot(vec2(PENINSULAS_BY_SWELLS, PENINSULAS_BY_FOLDS), vec2(b.swells, b.folds));
}
