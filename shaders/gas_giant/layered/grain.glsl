// Convective cells, the finest texture of a cloud deck. Each interval lays new ones on the gas,
// which carries them while those of the interval before fade out.
#include "lib/fractal.glsl"
#include "lib/sampling.glsl"

uniform vec3 newerGrain;  // Noise offsets.
uniform vec3 olderGrain;

struct Grain {
  vec3 newerOrigin;
  vec3 olderOrigin;
  float age;  // Of the newer cells, from 0 to 1.
  float spacing;
};

float grainOctave(Grain grain, float frequency) {
  const float NOISE_GAIN = 2.8;  // Gives the noise unit variance.
  float cells = noise(grain.newerOrigin * frequency + newerGrain);
#if TWO_LAYERS
  cells = sin(0.5 * PI * grain.age) * cells +
          cos(0.5 * PI * grain.age) * noise(grain.olderOrigin * frequency + olderGrain);
#endif
  return NOISE_GAIN * cells * resolved(frequency, grain.spacing);
}

// `stops` are where the gas at p was at the start of the youngest intervals, and `age` is how far
// the youngest has grown. The result's variance is about 1.
float grainAt(vec3 p, mat4x3 stops, float age) {
  const float ROUND_AT = 0.55;           // The age at which the flow has not stretched the cells.
  const float COARSE_FREQUENCY = 170.0;  // Noise cells per radian.
  const float COARSE_WEIGHT = 0.6;
  const float MEDIUM_FREQUENCY = 560.0;
  const float MEDIUM_WEIGHT = 0.55;
  const float FINE_FREQUENCY = 2000.0;
  const float FINE_WEIGHT = 0.45;
  Grain grain = Grain(stops[0] + ROUND_AT * (p - stops[0]) / max(age, 0.01),
                      mix(stops[1], stops[0], ROUND_AT), age, sampleSpacing(p));
  float sum = COARSE_WEIGHT * grainOctave(grain, COARSE_FREQUENCY);
#if DETAIL >= 2
  sum += MEDIUM_WEIGHT * grainOctave(grain, MEDIUM_FREQUENCY);
#endif
#if DETAIL >= 3
  sum += FINE_WEIGHT * grainOctave(grain, FINE_FREQUENCY);
#endif
  return sum;
}
