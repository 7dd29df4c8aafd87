// What lies below the grid: fractal grain, and ridges that follow a direction. Octaves go on until
// the samples are too far apart for them, so detail keeps coming at any size.
#include "solid/geology/parameters.glsl"

// Several noises for the price of one, from its value and its gradient.
struct Grain {
  vec3 warp;    // Hides the grid, and makes rivers meander.
  float rough;  // Like a height: finer octaves are weaker.
  // Three independent noises like an albedo: their octaves are nearly equal.
  float speckleA;
  float speckleB;
  float speckleC;
  float fine;      // speckleA without its first octaves.
  float variance;  // Of a speckle, which has only the octaves that the samples resolve.
  float veins;     // Thin, winding lines.
};

Grain grainAt(vec3 p, float spacing) {
  const float FIRST_FREQUENCY = 45.0;
  const float LACUNARITY = 2.2;
  const float FIRST_WARP = 0.0011;  // Radians.
  const float WARP_PERSISTENCE = 0.42;
  const float ROUGH_PERSISTENCE = 0.56;
  const float FIRST_SPECKLE = 0.55;
  const float SPECKLE_PERSISTENCE = 0.95;
  const float SPECKLE_FADE_FREQUENCY = 1500.0;
  const float SPECKLE_FADE = 0.8;    // Scales the persistence above that frequency.
  const float GRADIENT_GAIN = 0.24;  // Gives a gradient the spread of the value.
  const vec2 FINE_FREQUENCIES = vec2(40.0, 400.0);
  const float VEIN_SHARPNESS = 14.0;  // A vein ends where the noise is 1 over this.
  const float VEIN_FREQUENCY = 4.0;   // Over that of its octave, for antialiasing.
  Grain grain = Grain(vec3(0.0), 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0);
  float frequency = FIRST_FREQUENCY;
  float warpAmplitude = FIRST_WARP;
  float roughAmplitude = 1.0;
  float speckleAmplitude = FIRST_SPECKLE;
  do {
    p = LATTICE_TURN * p;
    float shown = resolved(frequency, spacing);
    vec4 octave = noiseWithGradient(p * frequency + offset) * shown;
    vec3 gradient = octave.xyz;
    float value = octave.w;
    grain.warp += warpAmplitude * gradient.yzx;
    grain.rough += roughAmplitude * value;
    grain.speckleA += speckleAmplitude * value;
    grain.speckleB += speckleAmplitude * (GRADIENT_GAIN * gradient.x);
    grain.speckleC += speckleAmplitude * (GRADIENT_GAIN * gradient.y);
    grain.fine += speckleAmplitude * value * rising(FINE_FREQUENCIES, frequency);
    grain.variance += square(NOISE_DEVIATION * speckleAmplitude * shown);
    grain.veins += speckleAmplitude * max(1.0 - VEIN_SHARPNESS * abs(value), 0.0) *
                   resolved(VEIN_FREQUENCY * frequency, spacing);
    warpAmplitude *= WARP_PERSISTENCE;
    roughAmplitude *= ROUGH_PERSISTENCE;
    speckleAmplitude *= SPECKLE_PERSISTENCE;
    speckleAmplitude *= frequency < SPECKLE_FADE_FREQUENCY ? 1.0 : SPECKLE_FADE;
  } while (visible(frequency *= LACUNARITY, spacing));
  return grain;
}

struct RidgeWave {
  float height;  // From -1 to 1.
  float slope;   // Its sign across the ridges, rounded off at crests and troughs.
};

// Parallel ridges, one to each unit of `across`, in patches about a unit wide: Gabor noise with a
// triangular wave.
RidgeWave ridges(vec3 x, vec3 across) {
  const float ROUNDING = 8.0;  // The slope turns over this much less than a whole wave.
  Simplex s = simplexAround(x);
  RidgeWave sum = RidgeWave(0.0, 0.0);
  float weights = 0.0;
  for (int i = 0; i < 4; ++i) {
    float weight = square(max(0.5 - dot(s.offsets[i], s.offsets[i]), 0.0));
    float phase =
        fract(dot(s.offsets[i], across) + float(scrambled(s.keys[i]) >> 8) * exp2(-24.0)) - 0.5;
    float slope = clamp(ROUNDING * phase, -1.0, 1.0) * min(ROUNDING * (0.5 - abs(phase)), 1.0);
    sum.height += weight * (4.0 * abs(phase) - 1.0);
    sum.slope += weight * slope;
    weights += weight;
  }
  return RidgeWave(sum.height / (weights + 1e-4), sum.slope / (weights + 1e-4));
}

struct Gullies {
  float height;
  float crest;  // Above 0 on crests of any size.
};

// Each octave runs down the slopes of those before it, so that they branch. After Clay John's
// eroded terrain noise.
Gullies gulliesAt(vec3 p, vec3 slope, float depth, float spacing) {
  const float FIRST_FREQUENCY = 72.0;
  const float LACUNARITY = 2.07;
  const float RIDGES_TO_A_PATCH = 1.3;
  const float KEPT_SLOPE = 0.6;  // Or the finest gullies would all lie one way, like fur.
  const float DEPTH_PERSISTENCE = 0.53;
  const float CREST_PERSISTENCE = 0.85;
  Gullies sum = Gullies(0.0, 0.0);
  float crestAmplitude = 0.5;
  float frequency = FIRST_FREQUENCY;
  do {
    vec3 across = cross(p, slope) * inversesqrt(dot(slope, slope) + 1e-4);
    RidgeWave ridge =
        ridges(p * frequency / RIDGES_TO_A_PATCH - offset, RIDGES_TO_A_PATCH * across);
    float shown = resolved(frequency, spacing);
    ridge = RidgeWave(ridge.height * shown, ridge.slope * shown);
    sum.height += depth * ridge.height;
    sum.crest += crestAmplitude * ridge.height;
    slope = KEPT_SLOPE * slope + 4.0 * depth * ridge.slope * frequency * across;
    depth *= DEPTH_PERSISTENCE;
    crestAmplitude *= CREST_PERSISTENCE;
  } while (visible(frequency *= LACUNARITY, spacing));
  return sum;
}

struct RidgeOctaves {
  float firstFrequency;  // Ridges per radian.
  float lacunarity;
  float persistence;
  float ridgesToAPatch;
};

// Long ridges across `direction`, at several sizes.
float ridgeField(vec3 p, vec3 direction, RidgeOctaves shape, float spacing) {
  const float SHARPNESS = 1.4;  // A triangular wave needs more samples than noise does.
  float sum = 0.0;
  float frequency = shape.firstFrequency;
  float amplitude = 1.0;
  do {
    sum += amplitude *
           ridges(p * frequency / shape.ridgesToAPatch + offset, shape.ridgesToAPatch * direction)
               .height *
           resolved(SHARPNESS * frequency, spacing);
    amplitude *= shape.persistence;
  } while (visible(SHARPNESS * (frequency *= shape.lacunarity), spacing));
  return sum;
}

struct VoronoiCell {
  vec3 random;  // The same all over the cell. Each part is between -1 and 1.
  float edge;   // The distance to its edge, in cells.
};

VoronoiCell cellAt(vec3 x) {
  const float JITTER = 0.25;
  vec3 cell = floor(x);
  uint key = latticeKey(cell);
  vec3 own = vec3(0.0);
  float nearest = 9.0;  // Squared distances.
  float second = 9.0;
  for (int i = 0; i < 8; ++i) {
    bvec3 corner = bvec3(i & 1, i & 2, i & 4);
    vec3 random = latticeGradient(key + latticeStep(corner));
    vec3 toPoint = x - cell - vec3(corner) - JITTER * random;
    float gap = dot(toPoint, toPoint);
    own = gap < nearest ? random : own;
    second = min(second, max(nearest, gap));
    nearest = min(nearest, gap);
  }
  return VoronoiCell(own, 0.5 * (second - nearest));
}
