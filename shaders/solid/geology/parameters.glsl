// The World message of a recipe. See WorldUniforms in C++. Heights in these shaders run from -1 to
// 1, with the sea or the median at 0, and distances are in radians.
#include "lib/fractal.glsl"
#include "lib/sphere.glsl"

uniform vec3 offset;  // Into the noise, from the seed.
uniform float seaCover;
uniform float mountains;
uniform float erosion;
uniform float temperature;  // Degrees Celsius.
uniform float rainfall;     // Over Earth's.
uniform float age;          // Over Earth's.
uniform float lavaPlains;
uniform float canyons;
uniform float dust;
uniform float grooves;
uniform float climate;

const float LAPSE_RATE = 48.0;  // Degrees colder for a unit of height.

// A turn that never repeats, so that the lattices of successive octaves do not line up.
const mat3 LATTICE_TURN = mat3(0.36, 0.48, -0.8, -0.8, 0.6, 0.0, 0.48, 0.64, 0.6);

// `variant` picks one of many unrelated noises.
vec3 noiseStart(float variant) { return offset + variant * OCTAVE_SHIFT.yzx; }

float worldNoise(vec3 p, float frequency, float variant) {
  return noise(p * frequency + noiseStart(variant));
}

// A bell curve across a line or around a point, such as a mountain range or a ring.
struct Bump {
  float height;
  float centre;     // The distance at which it peaks.
  float halfWidth;  // From the peak to where it has fallen to 1/e.
};

float bumpAt(Bump bump, float x) { return bump.height * bell((x - bump.centre) / bump.halfWidth); }

struct FractalNoise {
  float frequency;    // Of the first octave, in noise cells per radian.
  float persistence;  // Each octave's amplitude over that of the one before.
  int octaves;
  float variant;  // See noiseStart.
};

float worldFractal(vec3 p, FractalNoise shape) {
  return fractal(p * shape.frequency, noiseStart(shape.variant), 0.0, shape.octaves,
                 shape.persistence, false);
}

// Moves a point by a fractal vector field, so that straight lines wander.
vec3 warped(vec3 p, FractalNoise shape, float reach) {
  const float LACUNARITY = 2.3;
  vec3 move = vec3(0.0);
  int octave = 0;
  do {
    move += reach *
            noiseWithGradient(p * shape.frequency + noiseStart(shape.variant + float(octave))).yzx;
    shape.frequency *= LACUNARITY;
    reach *= shape.persistence;
  } while (++octave < shape.octaves);
  return normalize(p + move);
}

// The way that dunes move and streaks point. Of unit length, but for a few calm points.
vec3 prevailingWind(vec3 p) {
  const float TURNING = 0.4;    // Waves of its direction in a planet radius.
  const float WANDERING = 6.0;  // Against the eastward wind.
  vec3 wind = cross(p, NORTH + WANDERING * (abs(fract(TURNING * p.zxy + offset) - 0.5) - 0.25));
  return wind * inversesqrt(dot(wind, wind) + 1e-3);
}
