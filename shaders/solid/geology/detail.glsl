// What lies below the grid: fractal grain, and ridges that follow a direction. Octaves go on until
// the samples are too far apart for them, so detail keeps coming at any size.
#include "solid/geology/parameters.glsl"

// Several noises for the price of one, from its value and its gradient.
struct Grain {
  vec3 warp;       // Hides the grid, and makes rivers meander.
  float rough;     // Like a height: finer octaves are weaker.
  vec3 speckle;    // Three like an albedo: octaves are nearly equal.
  float fine;      // The same without its first octaves.
  float variance;  // Of a speckle, which has only the octaves that the samples resolve.
  float veins;     // Thin, winding lines.
};

Grain grainAt(vec3 p, float spacing) {
  const float FIRST_FREQUENCY = 45.0;
  const float LACUNARITY = 2.2;
  // Of the warp, the roughness and the speckle.
  const vec3 FIRST_AMPLITUDES = vec3(0.0011, 1.0, 0.55);
  const vec3 PERSISTENCES = vec3(0.42, 0.56, 0.95);
  const vec2 FINEST_SPECKLE = vec2(1500.0, 0.8);  // Past this frequency it fades faster, by this.
  const float GRADIENT_GAIN = 0.24;               // Gives a gradient the spread of the value.
  const vec2 FINE_FREQUENCIES = vec2(40.0, 400.0);
  const vec2 VEINS = vec2(14.0, 4.0);  // Their thinness in values of the noise, and in its cells.
  Grain grain = Grain(vec3(0.0), 0.0, vec3(0.0), 0.0, 0.0, 0.0);
  float frequency = FIRST_FREQUENCY;
  vec3 amplitudes = FIRST_AMPLITUDES;
  do {
    p = LATTICE_TURN * p;
    float shown = resolved(frequency, spacing);
    vec4 n = noiseWithGradient(p * frequency + offset) * shown;
    grain.warp += amplitudes.x * n.yzx;
    grain.rough += amplitudes.y * n.w;
    grain.speckle += amplitudes.z * vec3(n.w, GRADIENT_GAIN * n.xy);
    grain.fine += amplitudes.z * n.w * rising(FINE_FREQUENCIES, frequency);
    grain.variance += square(NOISE_DEVIATION * amplitudes.z * shown);
    grain.veins +=
        amplitudes.z * max(1.0 - VEINS.x * abs(n.w), 0.0) * resolved(VEINS.y * frequency, spacing);
    amplitudes *= PERSISTENCES;
    amplitudes.z *= frequency < FINEST_SPECKLE.x ? 1.0 : FINEST_SPECKLE.y;
  } while (visible(frequency *= LACUNARITY, spacing));
  return grain;
}

// Parallel ridges, one to each unit of `across`, in patches about a unit wide: Gabor noise with a
// triangular wave. Gives the height, from -1 to 1, and the sign of its slope along `across`.
vec2 ridges(vec3 x, vec3 across) {
  const float ROUNDING = 8.0;  // The slope turns over this much less than a whole wave.
  Simplex s = simplexAround(x);
  vec3 sum = vec3(0.0);
  for (int i = 0; i < 4; ++i) {
    float weight = square(max(0.5 - dot(s.offsets[i], s.offsets[i]), 0.0));
    float phase =
        fract(dot(s.offsets[i], across) + float(scrambled(s.keys[i]) >> 8) * exp2(-24.0)) - 0.5;
    float slope = clamp(ROUNDING * phase, -1.0, 1.0) * min(ROUNDING * (0.5 - abs(phase)), 1.0);
    sum += weight * vec3(4.0 * abs(phase) - 1.0, slope, 1.0);
  }
  return sum.xy / (sum.z + 1e-4);
}

// Height in x, and in y a value that is above 0 on crests of any size. Each octave runs down the
// slopes of those before it, so that they branch. After Clay John's eroded terrain noise.
vec2 gulliesAt(vec3 p, vec3 slope, float depth, float spacing) {
  const float FIRST_FREQUENCY = 72.0;
  const float LACUNARITY = 2.07;
  const float RIDGES_TO_A_PATCH = 1.3;
  const float KEPT_SLOPE = 0.6;  // Or the finest gullies would all lie one way, like fur.
  const vec2 PERSISTENCES = vec2(0.53, 0.85);
  vec2 sum = vec2(0.0);
  vec2 amplitudes = vec2(depth, 0.5);
  float frequency = FIRST_FREQUENCY;
  do {
    vec3 across = cross(p, slope) * inversesqrt(dot(slope, slope) + 1e-4);
    vec2 ridge = ridges(p * frequency / RIDGES_TO_A_PATCH - offset, RIDGES_TO_A_PATCH * across) *
                 resolved(frequency, spacing);
    sum += amplitudes * ridge.x;
    slope = KEPT_SLOPE * slope + 4.0 * amplitudes.x * ridge.y * frequency * across;
    amplitudes *= PERSISTENCES;
  } while (visible(frequency *= LACUNARITY, spacing));
  return sum;
}

// Long ridges across `direction`, at several sizes. `shape` is the first frequency, the lacunarity,
// the persistence and the ridges to a patch.
float ridgeField(vec3 p, vec3 direction, vec4 shape, float spacing) {
  const float SHARPNESS = 1.4;  // A triangular wave needs more samples than noise does.
  float sum = 0.0;
  float frequency = shape.x;
  float amplitude = 1.0;
  do {
    sum += amplitude * ridges(p * frequency / shape.w + offset, shape.w * direction).x *
           resolved(SHARPNESS * frequency, spacing);
    amplitude *= shape.z;
  } while (visible(SHARPNESS * (frequency *= shape.y), spacing));
  return sum;
}

// The random vector of the nearest Voronoi cell, and in w the distance to its edge.
vec4 cellAt(vec3 x) {
  const float JITTER = 0.25;
  vec3 cell = floor(x);
  uint key = latticeKey(cell);
  vec3 own = vec3(0.0);
  vec2 nearest = vec2(9.0);
  for (int i = 0; i < 8; ++i) {
    bvec3 corner = bvec3(i & 1, i & 2, i & 4);
    vec3 random = latticeGradient(key + latticeStep(corner));
    vec3 toPoint = x - cell - vec3(corner) - JITTER * random;
    float gap = dot(toPoint, toPoint);
    own = gap < nearest.x ? random : own;
    nearest = vec2(min(nearest.x, gap), min(nearest.y, max(nearest.x, gap)));
  }
  return vec4(own, 0.5 * (nearest.y - nearest.x));
}
