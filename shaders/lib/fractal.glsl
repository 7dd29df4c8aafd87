// Sums of octaves that leave out what the samples cannot resolve.
#include "lib/math.glsl"
#include "lib/noise.glsl"

// Moves each octave elsewhere in the noise, so that their lattices do not line up.
const vec3 OCTAVE_SHIFT = vec3(17.3, -9.1, 5.7);

// Fades a pattern of this frequency out before the samples are too far apart for it.
float resolved(float frequency, float spacing) { return within(0.3, 0.9, frequency * spacing); }

// Scaled to the spread of one octave, however many there are. With `ridged`, the zeros of each
// octave become sharp crests. `x` moves by `spacing` from one sample to the next.
float fractal(vec3 x, vec3 offset, float spacing, int octaves, float persistence, bool ridged) {
  const float MEAN_SIZE = 0.29;  // Of the noise's absolute value.
  float sum = 0.0;
  float frequency = 1.0;
  float amplitude = sqrt(max(1.0 - persistence * persistence, 0.15));
  int octave = 0;
  do {
    float n = noise(x * frequency + offset + float(octave) * OCTAVE_SHIFT);
    sum += amplitude * resolved(frequency, spacing) * (ridged ? 1.7 * (MEAN_SIZE - abs(n)) : n);
    frequency *= 2.0;
    amplitude *= persistence;
  } while (++octave < octaves);
  return sum;
}
