// Impact craters of many sizes. Each size is a lattice of balls, of which the sphere cuts some.
#include "lib/fractal.glsl"

struct Cratering {
  float height;      // In depths of the largest crater.
  float brightness;  // Of fresh ejecta; below 0 on old, dark floors.
};

const float EJECTA_REACH = 2.0;  // In crater radii.

// A bowl, a raised rim and a blanket of ejecta. `radius` is in crater radii.
float craterProfile(float radius) {
  const float RIM_HEIGHT = 0.3;     // Above the plain, in the units of Cratering.height.
  const float FLOOR_DEPTH = 0.72;   // Below the rim.
  const float RIM_ROUNDING = 0.25;  // The range of heights that the smooth minimum blends.
  float bowl = max(radius * radius - 1.0, -FLOOR_DEPTH) + RIM_HEIGHT;
  float inside = max(EJECTA_REACH - radius, 0.0);
  float blanket = RIM_HEIGHT * square(inside) * inside;
  float blend = max(RIM_ROUNDING - abs(bowl - blanket), 0.0);
  return min(bowl, blanket) - blend * blend;
}

// `density` is the share of cells with a crater; `size` the largest radius, in radians.
Cratering cratersAt(vec3 p, vec3 offset, float density, float size, float spacing) {
  const int LAYERS = 20;
  const float LARGEST = 0.2;             // In cells, so that a crater with its blanket fits in one.
  const float SMALLEST_SHARE = 0.55;     // Of the largest radius in a layer.
  const float CELLS_PER_FEATURE = 0.25;  // Where samples are further apart, a layer fades.
  const float ERODED_DEPTH = 0.6;        // Of the oldest craters, as a share of a fresh one's.
  const float FLOOR_DARKNESS = 0.25;
  // From one layer to the next. The large sizes are close together, as each has few craters.
  const int LARGE_LAYERS = 8;
  const vec2 FREQUENCY_STEPS = vec2(1.1, 1.3);  // Large, then small.
  const vec2 DEPTH_STEPS = vec2(0.94, 0.8);
  // In crater radii, where each starts to fade and has gone.
  const vec2 OFF_SURFACE_FADE = vec2(1.0, EJECTA_REACH);
  const vec2 CELL_FADE = vec2(1.6, EJECTA_REACH);
  const vec2 EJECTA_FADE = vec2(0.6, EJECTA_REACH);
  const vec2 FLOOR_FADE = vec2(0.5, 0.9);
  // Any turn that is far from the lattice's own symmetries.
  const mat3 TURN = mat3(0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6);
  Cratering result = Cratering(0.0, 0.0);
  float frequency = LARGEST / size;
  float depth = 1.0;
  for (int layer = 0; layer < LAYERS + 2 * DETAIL; ++layer) {
    p = TURN * p;
    vec3 x = p * frequency + offset + float(layer) * OCTAVE_SHIFT;
    uint key = latticeKey(floor(x));
    vec3 random = 0.5 + 0.5 * latticeGradient(~key);
    float radius = LARGEST * mix(SMALLEST_SHARE, 1.0, random.x);
    vec3 centre = floor(x) + 0.5 + (0.5 - EJECTA_REACH * radius) * latticeGradient(key);
    // Measured along the surface, so that every crater is whole; those far from it fade.
    float above = dot(centre - x, p);
    float across = sqrt(max(dot(centre - x, centre - x) - above * above, 0.0)) / radius;
    float strength = step(random.y, density) * within(OFF_SURFACE_FADE, abs(above) / radius) *
                     within(CELL_FADE, distance(x, centre) / radius) *
                     resolved(frequency / CELLS_PER_FEATURE, spacing);
    float freshness = random.z * random.z * random.z;
    result.height += strength * depth * mix(ERODED_DEPTH, 1.0, freshness) * craterProfile(across);
    result.brightness += strength * (freshness * within(EJECTA_FADE, across) -
                                     FLOOR_DARKNESS * within(FLOOR_FADE, across));
    frequency *= layer < LARGE_LAYERS ? FREQUENCY_STEPS.x : FREQUENCY_STEPS.y;
    depth *= layer < LARGE_LAYERS ? DEPTH_STEPS.x : DEPTH_STEPS.y;
  }
  return result;
}
