// Sums of octaves that leave out what the samples cannot resolve.
#include "lib/math.glsl"
#include "lib/noise.glsl"

// Moves each octave elsewhere in the noise, so that their lattices do not line up.
const vec3 OCTAVE_SHIFT = vec3(17.3, -9.1, 5.7);

// Keeps lattice cells within an integer's range. Octaves this fine have long faded.
const float HIGHEST_FREQUENCY = 1e5;

const float NOISE_MEAN_SIZE = 0.29;  // The mean absolute value of one octave.
const float NOISE_DEVIATION = 0.35;  // Its standard deviation.

// Fades a pattern of this frequency out before the samples are too far apart for it.
float resolved(float frequency, float spacing) {
  const float FADE_START = 0.3;  // In noise cells per sample.
  const float FADE_END = 0.9;
  return within(FADE_START, FADE_END, frequency * spacing);
}

// Whether `resolved` leaves anything of this frequency.
bool visible(float frequency, float spacing) {
  return resolved(frequency, spacing) > 0.0 && frequency < HIGHEST_FREQUENCY;
}

// Scaled to the spread of one octave, however many there are. With `ridged`, the zeros of each
// octave become sharp crests. `x` moves by `spacing` from one sample to the next.
float fractal(vec3 x, vec3 offset, float spacing, int octaves, float persistence, bool ridged) {
  const float RIDGE_GAIN = 1.7;             // Gives folded noise the spread of plain noise.
  const float LEAST_FIRST_VARIANCE = 0.15;  // Or a persistence of 1 would leave nothing.
  float sum = 0.0;
  float frequency = 1.0;
  float amplitude = sqrt(max(1.0 - persistence * persistence, LEAST_FIRST_VARIANCE));
  int octave = 0;
  do {
    float n = noise(x * frequency + offset + float(octave) * OCTAVE_SHIFT);
    sum += amplitude * resolved(frequency, spacing) *
           (ridged ? RIDGE_GAIN * (NOISE_MEAN_SIZE - abs(n)) : n);
    frequency *= 2.0;
    amplitude *= persistence;
  } while (++octave < octaves);
  return sum;
}
