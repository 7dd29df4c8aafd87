// The Noise message of a recipe, as a function on the sphere. See FieldUniform in C++.
#include "lib/field.h"
#include "lib/fractal.glsl"

struct Field {
  vec3 frequency;
  int octaves;
  vec3 offset;
  float persistence;
  float lacunarity;
  float turbulence;  // These three are 0 or 1.
  float ridge;
  float smoothing;
  vec2 range;
  float power;
  float terraces;
  float terraceExponent;
  float plainsHeight;
  float plainsSlope;
  float warp;
  float warpFrequency;
};

Field fieldFrom(vec4 d[kFieldVectors]) {
  return Field(d[0].xyz, int(d[0].w), d[1].xyz, d[1].w, d[2].x, d[2].y, d[2].z, d[2].w, d[3].xy,
               d[3].z, d[3].w, d[4].x, d[4].y, d[4].z, d[4].w, d[5].x);
}

// From -1 to 1. `type` should be a constant, so that only one branch is compiled.
float basicNoise(int type, vec3 x) {
  float n = type == kPerlinNoise    ? perlinNoise(x)
            : type == kVoronoiNoise ? voronoiNoise(x)
            : type == kCurlNoise    ? curlNoise(x)
                                    : noise(x);
  return clamp(n, -1.0, 1.0);
}

// The sum of the octaves, mapped to the field's range.
float fieldLevel(Field field, int type, vec3 p, float spacing) {
  const float RIDGE_MEAN = 0.55;       // Of an octave's value.
  const float WARP_RADIANS = 0.05;     // For each unit of `warp` and of the noise's gradient.
  const float FINEST_STRETCHED = 4.0;  // The frequency, over the first octave's.
  // An octave too fine to resolve gives way to its mean, so that small maps keep their sea level.
  float mean = field.ridge > 0.0 ? RIDGE_MEAN : field.turbulence > 0.0 ? NOISE_MEAN_SIZE : 0.5;
  vec3 x = p * field.frequency;
  vec3 bend = WARP_RADIANS * field.warp * field.frequency *
              noiseWithGradient(p * field.warpFrequency - field.offset).xyz;
  spacing *= max(field.frequency.x, max(field.frequency.y, field.frequency.z));
  float sum = 0.0;
  float amplitudes = 0.0;
  float frequency = 1.0;
  float amplitude = 1.0;
  int octave = 0;
  do {
    // Fine octaves are carried along rather than stretched, or they would smear into fibres.
    vec3 place = x * frequency + bend * min(frequency, FINEST_STRETCHED);
    float n = basicNoise(type, place + field.offset + float(octave) * OCTAVE_SHIFT);
    float value =
        mix(mix(0.5 + 0.5 * n, abs(n), field.turbulence), square(1.0 - abs(n)), field.ridge);
    sum += amplitude * mix(mean, value, resolved(frequency, spacing));
    amplitudes += amplitude;
    frequency = min(frequency * field.lacunarity, HIGHEST_FREQUENCY);
    amplitude *= field.persistence;
  } while (++octave < field.octaves);
  float level = sum / amplitudes;
  return mix(field.range.x, field.range.y,
             mix(level, smoothstep(0.0, 1.0, level), field.smoothing));
}

// Flat at whole numbers of steps, and steepest half-way between them.
float terraced(float height, float terraces, float exponent) {
  float steps = height * terraces;
  float nearest = floor(steps + 0.5);
  float beyond = 2.0 * (steps - nearest);
  return (nearest + 0.5 * sign(beyond) * pow(max(abs(beyond), 1e-6), exponent)) / terraces;
}

// From a level to the field's value, which is from 0 to 1.
float fieldValue(Field field, float level) {
  float value = pow(clamp(level, 1e-9, 1.0), field.power);
  float plainsTop = field.plainsHeight * field.plainsSlope;
  value = max(value * mix(1.0, field.plainsSlope, sign(field.plainsHeight)),
              mix(plainsTop, 1.0, (value - field.plainsHeight) / (1.0 - field.plainsHeight)));
  return field.terraces > 0.0 ? terraced(value, max(field.terraces, 1.0), field.terraceExponent)
                              : value;
}
