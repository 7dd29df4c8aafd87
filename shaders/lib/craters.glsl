// Impact craters of many sizes. Each size is a lattice of balls, of which the sphere cuts some.
#include "lib/fractal.glsl"

struct Cratering {
  float height;      // In depths of the largest crater.
  float brightness;  // Of fresh ejecta; below 0 on old, dark floors.
};

// A bowl, a raised rim and a blanket of ejecta, which ends at 2 radii.
float craterProfile(float radius) {
  float bowl = max(radius * radius - 1.0, -0.72) + 0.3;
  float blanket = 0.3 * square(max(2.0 - radius, 0.0)) * max(2.0 - radius, 0.0);
  // A smooth minimum rounds the rim.
  float blend = max(0.25 - abs(bowl - blanket), 0.0);
  return min(bowl, blanket) - blend * blend;
}

// `density` is the share of cells with a crater; `size` the largest radius, in radians.
Cratering cratersAt(vec3 p, vec3 offset, float density, float size, float spacing) {
  const int LAYERS = 20;
  const float LARGEST = 0.2;  // In cells, so that a crater with its blanket fits in one.
  // Any turn that is far from the lattice's own symmetries.
  const mat3 TURN = mat3(0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6);
  Cratering result = Cratering(0.0, 0.0);
  float frequency = LARGEST / size;
  float depth = 1.0;
  for (int layer = 0; layer < LAYERS + 2 * DETAIL; ++layer) {
    p = TURN * p;
    vec3 x = p * frequency + offset + float(layer) * OCTAVE_SHIFT;
    uint key = latticeKey(floor(x));
    vec3 luck = 0.5 + 0.5 * latticeGradient(~key);
    float radius = LARGEST * mix(0.55, 1.0, luck.x);
    vec3 centre = floor(x) + 0.5 + (0.5 - 2.0 * radius) * latticeGradient(key);
    // Measured along the surface, so that every crater is whole; those far from it fade.
    float above = dot(centre - x, p);
    float across = sqrt(max(dot(centre - x, centre - x) - above * above, 0.0)) / radius;
    float strength = step(luck.y, density) * within(1.0, 2.0, abs(above) / radius) *
                     within(1.6, 2.0, distance(x, centre) / radius) *
                     resolved(4.0 * frequency, spacing);
    float freshness = luck.z * luck.z * luck.z;
    result.height += strength * depth * mix(0.6, 1.0, freshness) * craterProfile(across);
    result.brightness +=
        strength * (freshness * within(0.6, 2.0, across) - 0.25 * within(0.5, 0.9, across));
    frequency *= layer < 8 ? 1.1 : 1.3;
    depth *= layer < 8 ? 0.94 : 0.8;
  }
  return result;
}
