// Seed of Andromeda's giant: a colour ramp along the axis, displaced by noise and storms.
#include "lib/filtering.glsl"
#include "lib/fractal.glsl"
#include "lib/surface.glsl"

uniform sampler1D ramp;  // From south to north.
uniform vec3 offset;
uniform float stretch;
uniform int octaves;
uniform vec3 fractalNoise;  // Amount, frequency and persistence.
uniform vec3 ridgedNoise;
uniform vec3 storms;  // Amount, frequency and threshold.

float displacement(vec3 p, float footprint, vec3 settings, bool ridged) {
  return settings.x * fractal(p * settings.y, ridged ? -offset : offset,
                              footprint * settings.y * max(1.0, 1.0 / stretch), octaves + DETAIL,
                              settings.z, ridged);
}

// Where three noises all pass the threshold the shape is roundish. Each is clamped first, or two
// that both fell short would make a storm.
float stormAt(vec3 p) {
  const float DRIFT = 0.2;   // Share of the other noises' offset.
  const float APART = 80.0;  // Noise cells between the noises.
  const float RIM_STEEPNESS = 40.0;
  const vec2 SENSE = vec2(6.0, 0.4);  // Gain and frequency of the noise that picks north or south.
  vec3 x = p * storms.y + DRIFT * offset;
  vec3 excess = max(vec3(noise(x), noise(x + APART), noise(x + 2.0 * APART)) - storms.z, 0.0);
  return softLimit(RIM_STEEPNESS * excess.x * excess.y * excess.z) *
         softLimit(SENSE.x * noise(SENSE.y * x - APART));
}

Surface surfaceAt(vec3 direction, float footprint) {
  const vec3 STORM_SHAPE = vec3(1.0, 1.5, 1.0);  // Wider than it is tall.
  const float STORM_FRAYING = 0.5;
  vec3 p = direction / vec3(stretch, 1.0, stretch);
  float roughness = displacement(p, footprint, fractalNoise, false) +
                    displacement(p, footprint, ridgedNoise, true);
  float moved = roughness + storms.x * stormAt(direction * STORM_SHAPE + STORM_FRAYING * roughness);
  vec3 color = filtered(ramp, 0.5 + 0.5 * direction.y + moved).rgb;
  return mattSurface(color, sqrt(dot(color, LUMINANCE)));
}
