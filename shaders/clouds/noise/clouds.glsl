// The clouds of the NOISE model: a field, looked up where cyclones and eddies would have brought
// the air from.
#include "clouds/layer.glsl"
#include "clouds/noise/cyclones.h"
#include "lib/sampling.glsl"

uniform vec4 cloudCyclones[kCloudCyclones];  // Centre, and radius with the sign of the turn.

// Where the air at p was before the cyclones wound it up. `stormy` is about 1 in an eye.
vec3 beforeCyclones(vec3 p, out float stormy) {
  const float EYE_TURN = 5.0;  // Radians, at a swirl of 1.
  const float FALLOFF = 2.0;   // Leaves a ninth of the turn at a cyclone's radius.
  stormy = 0.0;
  for (int i = 0; i < kCloudCyclones; ++i) {
    float radius = distance(p, cloudCyclones[i].xyz) / abs(cloudCyclones[i].w);
    float grip = 1.0 / square(1.0 + FALLOFF * radius * radius);
    p = turnedAbout(p, cloudCyclones[i].xyz,
                    -EYE_TURN * cloudSwirl * sign(cloudCyclones[i].w) * grip);
    stormy += grip;
  }
  return p;
}

// The trade winds and the westerlies slant the fronts, and eddies curl them.
vec3 beforeWinds(vec3 p) {
  const float BELT_SHIFT = 0.16;      // Radians, at a swirl of 1.
  const float BELT_WAVENUMBER = 5.0;  // Along the axis, per planet radius.
  const float EDDY_STRAIN = 0.032;    // The displacement in noise cells, at a swirl of 1.
  const float LOWEST_EDDY_FREQUENCY = 3.0;
  const float EDDY_LACUNARITY = 2.6;
  const float EDDY_FREQUENCY_LIMIT = 30.0;
  p = turnedEast(p, BELT_SHIFT * cloudSwirl * cos(BELT_WAVENUMBER * p.y));
  float frequency = LOWEST_EDDY_FREQUENCY;
  do {
    p -= windFromStream(p, noiseWithGradient(p * frequency + cloudEddyOffset).xyz) *
         (EDDY_STRAIN * cloudSwirl / frequency);
  } while ((frequency *= EDDY_LACUNARITY) < EDDY_FREQUENCY_LIMIT);
  return p;
}

// Cyclones gather cloud, and the sinking air of the subtropics clears it.
float stormCloud(vec3 p, float stormy) {
  const float SUBTROPICS = 0.4;  // The sine of their latitude.
  const float SUBTROPICS_WIDTH = 0.15;
  const float CLEARING = 0.3;  // As a share of a cyclone's effect.
  return min(stormy, 1.0) - CLEARING * bell((abs(p.y) - SUBTROPICS) / SUBTROPICS_WIDTH);
}

vec4 cloudsAt(vec3 p, float footprint) {
  const float WEATHER_SHARE = 0.1;  // Of the field's range.
  const float PUFF_SHARE = 0.045;
  const float PUFF_FREQUENCY = 45.0;
  const int PUFF_OCTAVES = 3;
  const float PUFF_PERSISTENCE = 0.75;
  const float KEPT_STRETCH = 0.5;  // Under 1 leaves drawn-out fronts sharper than the samples.
  vec3 here = turnedEast(p, -cloudTurn);
  float stormy;
  p = beforeWinds(beforeCyclones(here, stormy));
  Field field = fieldFrom(cloudField);
  float level = fieldLevel(field, CLOUD_TYPE, p, max(KEPT_STRETCH * sampleSpacing(p), footprint));
  level += WEATHER_SHARE * min(cloudSwirl, 1.0) * (field.range.y - field.range.x) *
           stormCloud(p, stormy);
  // Thin cloud breaks up into puffs, which the winds are too slow to stretch.
  float puffs = fractal(here * PUFF_FREQUENCY, cloudEddyOffset, footprint * PUFF_FREQUENCY,
                        PUFF_OCTAVES + DETAIL, PUFF_PERSISTENCE, false);
  float amount = fieldValue(field, level + PUFF_SHARE * puffs * (field.range.y - field.range.x));
  float cover = cloudColor.a * (1.0 - exp(-cloudDensity * amount));
  return vec4(cloudColor.rgb, 1.0) * cover;
}

float cloudShadowAt(vec3 p, float footprint) { return cloudsAt(p, footprint).a; }
