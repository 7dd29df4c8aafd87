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

// The height over the depth, and the outward slope from -1 to 1, `r` radii from the centre. A small
// crater is a bowl; a large one has a flat floor, terraces and a central peak, until it wears down.
vec2 craterShape(float r, float radius, float sharpness) {
  const vec2 COMPLEX_RADII = vec2(0.003, 0.016);
  const float FLOOR_RADIUS = 0.58;
  const vec2 TERRACES = vec2(3.0, 0.18);  // Their number and their strength.
  const vec2 SCARP = vec2(0.3, 1.0);      // Its part of each terrace.
  const float WALL_CURVE = 0.7;
  const float RIM_HEIGHT = 0.26;
  const vec2 PEAK = vec2(0.6, 0.25);  // Height and radius.
  const float BLANKET_SLOPE = 0.4;
  const float RIM_ROUNDING = 8.0;
  float complexity = rising(COMPLEX_RADII, radius);
  float floorEdge = FLOOR_RADIUS * complexity;
  float up = clamp((r - floorEdge) / (1.0 - floorEdge), 0.0, 1.0);
  float terrace = fract(TERRACES.x * up);
  float stepped = up + complexity * TERRACES.y * (rising(SCARP, terrace) - terrace);
  float wall = mix(smoothstep(0.0, 1.0, up), stepped * mix(1.0, stepped, WALL_CURVE), sharpness);
  float peak = PEAK.x * sharpness * complexity * square(max(1.0 - r / PEAK.y, 0.0));
  float inward = clamp((BLANKET_REACH - r) / (BLANKET_REACH - 1.0), 0.0, 1.0);
  float blanket = inward * inward * mix(3.0 - 2.0 * inward, inward, sharpness);
  vec2 shape = r < 1.0 ? vec2(wall - 1.0 + RIM_HEIGHT + peak, min(4.0 * up * up, 1.0))
                       : vec2(RIM_HEIGHT * blanket, -BLANKET_SLOPE * inward * inward);
  return shape * vec2(1.0, min(RIM_ROUNDING * abs(r - 1.0), 1.0));
}

// Small craters are as deep as they are wide, in proportion; large ones are shallower.
float craterDepth(float radius) {
  const float TRANSITION = 0.06;  // Of the largest radius.
  float size = radius / craters.y;
  return craters.z * size * inversesqrt(size + TRANSITION);
}

// `lee` is 1 straight downwind of the centre.
float craterSand(float r, float lee, float chance) {
  const vec3 DUNES = vec3(2.0, 3.0, 1.2);   // At the centre, lost for a radius, and kept downwind.
  const float DUSTY_SHARE = 0.35;           // These floors are brighter instead.
  const vec3 STREAK = vec3(0.7, 3.0, 0.8);  // Its strength, its sharpness, and where it starts.
  return clamp(DUNES.x - r * (DUNES.y - DUNES.z * lee), 0.0, 1.0) * (chance - DUSTY_SHARE) +
         STREAK.x * clamp(1.0 - STREAK.y * (1.0 - lee), 0.0, 1.0) *
             clamp(min(STREAK.y * (r - STREAK.z), BLANKET_REACH - r), 0.0, 1.0);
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
  const vec2 WOBBLE = vec2(1.3, 0.1);  // Of the rim: its frequency and size.
  const float BURIAL_SHARPNESS = 10.0;
  const float WEATHERING = 0.4;  // By erosion.
  const float WORN_DEPTH = 0.4;
  const vec2 RESURFACING = vec2(2.0, 1.4);  // At the centre, and lost for a radius.
  const float SHOWING_THROUGH = 0.2;        // Craters this much older still do.
  const float BRIGHT_WALLS = 0.45;
  const vec3 HALO =
      vec3(3.4, 200.0, 0.8);  // When small, lost for a radian of radius, and the least.
  Impacts impacts = Impacts(0.0, 0.0, 0.0, 0.0, 0.0);
  vec3 poleward = (NORTH - p.y * p) * p.y * inversesqrt(1.02 - p.y * p.y);
  Layers sizes = Layers(LARGEST_BALL / (BLANKET_REACH * craters.y), LACUNARITY, offset);
  uint layers = layersWithCircles(p, sizes, LARGEST_BALL / (BLANKET_REACH * SMALLEST * spacing),
                                  vec2(craters.x * sqrt(age), 1.0));
  do {
    Layer layer = layerOf(sizes, findLSB(layers));
    Ball ball = ballAt(p, layer);
    Circle circle = circleOf(ball, p, layer);
    float wobble = abs(fract(WOBBLE.x * dot(circle.bearing, ball.jitter)) - 0.5);
    float r = BLANKET_REACH * circle.place * (1.0 + WOBBLE.y * wobble);
    float radius = circle.radius / BLANKET_REACH;
    float years = ball.random.z;
    float strength = float(layers != 0u) * clamp(2.0 * (radius / spacing - SMALLEST), 0.0, 1.0) *
                     clamp(BURIAL_SHARPNESS * (surfaceAge - years) + 1.0, 0.0, 1.0);
    float sharpness = (1.0 - years) * (1.0 - WEATHERING * erosion);
    vec2 shape =
        craterShape(r, radius, sharpness) * strength * mix(WORN_DEPTH, 1.0, square(sharpness));
    float isYoung = step(years, PLAINS_AGE);
    float relief = shape.x * craterDepth(radius);
    impacts.old += (1.0 - isYoung) * relief;
    impacts.young += isYoung * relief;
    surfaceAge = mix(surfaceAge, min(surfaceAge, years + SHOWING_THROUGH),
                     strength * clamp(RESURFACING.x - RESURFACING.y * r, 0.0, 1.0));

    float shown = max(isYoung, 1.0 - flooded);
    float halo = strength * square(square(square(sharpness))) * square(1.0 - circle.place) *
                 max(HALO.x - HALO.y * radius, HALO.z);
    impacts.fresh += shown * (BRIGHT_WALLS * max(shape.y, 0.0) + halo);
    impacts.sand += shown * strength * craterSand(r, dot(circle.bearing, wind), ball.random.x);
    impacts.poleward += shown * shape.y * dot(circle.bearing, poleward);
  } while ((layers &= layers - 1u) != 0u);
  return impacts;
}
