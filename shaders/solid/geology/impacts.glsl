// Impact craters, from the largest down to the smallest that the samples show.
#include "solid/geology/circles.glsl"
#include "solid/geology/parameters.glsl"
#include "solid/materials.glsl"

struct Impacts {
  float old;       // The relief of craters that lava plains can flood.
  float young;     // And of those on top of the plains.
  float fresh;     // Bright ejecta and walls.
  float sand;      // Dark dunes on floors, and streaks in the lee.
  float poleward;  // Above 0 on walls that face the pole, which weather less and hold frost.
};

const float BLANKET_REACH = 1.9;  // In crater radii.

struct CraterShape {
  float height;  // Over the crater's depth.
  float slope;   // Outward, from -1 to 1.
};

// `r` radii from the centre. A small crater is a bowl; a large one has a flat floor, terraces and a
// central peak, until it wears down.
CraterShape craterShape(float r, float radius, float sharpness) {
  const vec2 COMPLEX_RADII = vec2(0.003, 0.016);
  const float FLOOR_RADIUS = 0.58;
  const float TERRACE_COUNT = 3.0;
  const float TERRACE_STRENGTH = 0.18;
  const vec2 SCARP = vec2(0.3, 1.0);  // Its part of each terrace.
  const float WALL_CURVE = 0.7;
  const float RIM_HEIGHT = 0.26;
  const float PEAK_HEIGHT = 0.6;
  const float PEAK_RADIUS = 0.25;
  const float BLANKET_SLOPE = 0.4;
  const float RIM_ROUNDING = 8.0;
  float complexity = rising(COMPLEX_RADII, radius);
  float floorEdge = FLOOR_RADIUS * complexity;
  float up = clamp((r - floorEdge) / (1.0 - floorEdge), 0.0, 1.0);
  float terrace = fract(TERRACE_COUNT * up);
  float stepped = up + complexity * TERRACE_STRENGTH * (rising(SCARP, terrace) - terrace);
  float wall = mix(smoothstep(0.0, 1.0, up), stepped * mix(1.0, stepped, WALL_CURVE), sharpness);
  float peak = PEAK_HEIGHT * sharpness * complexity * square(max(1.0 - r / PEAK_RADIUS, 0.0));
  float inward = clamp((BLANKET_REACH - r) / (BLANKET_REACH - 1.0), 0.0, 1.0);
  float blanket = inward * inward * mix(3.0 - 2.0 * inward, inward, sharpness);
  float height = r < 1.0 ? wall - 1.0 + RIM_HEIGHT + peak : RIM_HEIGHT * blanket;
  float slope = r < 1.0 ? min(4.0 * up * up, 1.0) : -BLANKET_SLOPE * inward * inward;
  return CraterShape(height, slope * min(RIM_ROUNDING * abs(r - 1.0), 1.0));
}

// Small craters are as deep as they are wide, in proportion; large ones are shallower.
float craterDepth(float radius) {
  const float TRANSITION = 0.06;  // Of the largest radius.
  float size = radius / craterSettings().largestRadius;
  return craterSettings().depth * size * inversesqrt(size + TRANSITION);
}

// `lee` is 1 straight downwind of the centre.
float craterSand(float r, float lee, float chance) {
  const float DUNES_AT_CENTRE = 2.0;
  const float DUNES_LOST_PER_RADIUS = 3.0;
  const float DUNES_KEPT_DOWNWIND = 1.2;  // For each radius.
  const float DUSTY_SHARE = 0.35;         // These floors are brighter instead.
  const float STREAK_STRENGTH = 0.7;
  const float STREAK_SHARPNESS = 3.0;
  const float STREAK_START = 0.8;  // In radii.
  return clamp(DUNES_AT_CENTRE - r * (DUNES_LOST_PER_RADIUS - DUNES_KEPT_DOWNWIND * lee), 0.0,
               1.0) *
             (chance - DUSTY_SHARE) +
         STREAK_STRENGTH * clamp(1.0 - STREAK_SHARPNESS * (1.0 - lee), 0.0, 1.0) *
             clamp(min(STREAK_SHARPNESS * (r - STREAK_START), BLANKET_REACH - r), 0.0, 1.0);
}

// Equally many circles to a cell at every size give a power law: a quarter as many craters of twice
// the radius.
//
// Ages run from 0 to 1. A crater older than the surface under it has been buried, and one that is
// drawn makes that surface younger.
Impacts impactsAt(vec3 p, vec3 wind, float surfaceAge, float flooded, float spacing) {
  const float LACUNARITY = 1.35;
  const float SMALLEST = 0.7;  // Radius, in samples.
  const float PLAINS_AGE = 0.14;
  const float RIM_WOBBLE_FREQUENCY = 1.3;
  const float RIM_WOBBLE_SIZE = 0.1;
  const float BURIAL_SHARPNESS = 10.0;
  const float WEATHERING = 0.4;  // By erosion.
  const float WORN_DEPTH = 0.4;
  const float RESURFACING_AT_CENTRE = 2.0;
  const float RESURFACING_LOST_PER_RADIUS = 1.4;
  const float SHOWING_THROUGH = 0.2;  // Craters this much older still do.
  const float BRIGHT_WALLS = 0.45;
  const float SMALL_CRATER_HALO = 3.4;       // The brightness of a fresh crater's ejecta.
  const float HALO_LOST_PER_RADIAN = 200.0;  // Of the crater's radius.
  const float LEAST_HALO = 0.8;
  Impacts impacts = Impacts(0.0, 0.0, 0.0, 0.0, 0.0);
  vec3 poleward = (NORTH - p.y * p) * p.y * inversesqrt(1.02 - p.y * p.y);
  Layers sizes =
      Layers(LARGEST_BALL / (BLANKET_REACH * craterSettings().largestRadius), LACUNARITY, offset);
  uint layers = layersWithCircles(p, sizes, LARGEST_BALL / (BLANKET_REACH * SMALLEST * spacing),
                                  craterSettings().density * sqrt(age), 1.0);
  do {
    Layer layer = layerOf(sizes, findLSB(layers));
    Ball ball = ballAt(p, layer);
    Circle circle = circleOf(ball, p, layer);
    float wobble = abs(fract(RIM_WOBBLE_FREQUENCY * dot(circle.bearing, ball.jitter)) - 0.5);
    float r = BLANKET_REACH * circle.place * (1.0 + RIM_WOBBLE_SIZE * wobble);
    float radius = circle.radius / BLANKET_REACH;
    float years = ball.randomTrait;
    float strength = float(layers != 0u) * clamp(2.0 * (radius / spacing - SMALLEST), 0.0, 1.0) *
                     clamp(BURIAL_SHARPNESS * (surfaceAge - years) + 1.0, 0.0, 1.0);
    float sharpness = (1.0 - years) * (1.0 - WEATHERING * erosion);
    CraterShape shape = craterShape(r, radius, sharpness);
    float unworn = mix(WORN_DEPTH, 1.0, square(sharpness));
    shape = CraterShape(shape.height * strength * unworn, shape.slope * strength * unworn);
    float isYoung = step(years, PLAINS_AGE);
    float relief = shape.height * craterDepth(radius);
    impacts.old += (1.0 - isYoung) * relief;
    impacts.young += isYoung * relief;
    surfaceAge =
        mix(surfaceAge, min(surfaceAge, years + SHOWING_THROUGH),
            strength * clamp(RESURFACING_AT_CENTRE - RESURFACING_LOST_PER_RADIUS * r, 0.0, 1.0));

    float shown = max(isYoung, 1.0 - flooded);
    float halo = strength * square(square(square(sharpness))) * square(1.0 - circle.place) *
                 max(SMALL_CRATER_HALO - HALO_LOST_PER_RADIAN * radius, LEAST_HALO);
    impacts.fresh += shown * (BRIGHT_WALLS * max(shape.slope, 0.0) + halo);
    impacts.sand += shown * strength * craterSand(r, dot(circle.bearing, wind), ball.randomSize);
    impacts.poleward += shown * shape.slope * dot(circle.bearing, poleward);
  } while ((layers &= layers - 1u) != 0u);
  return impacts;
}
