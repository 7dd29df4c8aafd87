// A cloud layer: a field, looked up where cyclones and eddies would have brought the air from.
#include "lib/field.glsl"
#include "lib/sampling.glsl"
#include "lib/sphere.glsl"

uniform vec4 cloudField[6];
uniform vec4 cloudColor;  // With the layer's opacity.
uniform float cloudDensity;
uniform float cloudSwirl;
uniform float cloudTurn;         // Radians east.
uniform vec4 cloudCyclones[14];  // Centre, and radius with the sign of the turn.
uniform vec3 cloudEddyOffset;

vec3 turnedAbout(vec3 p, vec3 axis, float angle) {
  return mix(dot(p, axis) * axis, p, cos(angle)) + sin(angle) * cross(axis, p);
}

// Premultiplied.
vec4 cloudsAt(vec3 p) {
  p = turnedEast(p, -cloudTurn);
  vec3 here = p;
  float stormy = 0.0;
  for (int i = 0; i < cloudCyclones.length(); ++i) {
    float radius = distance(p, cloudCyclones[i].xyz) / abs(cloudCyclones[i].w);
    float grip = 1.0 / square(1.0 + 2.0 * radius * radius);
    p = turnedAbout(p, cloudCyclones[i].xyz, -5.0 * cloudSwirl * sign(cloudCyclones[i].w) * grip);
    stormy += grip;
  }
  // The trade winds and the westerlies slant the fronts, and eddies curl them.
  p = turnedEast(p, 0.16 * cloudSwirl * cos(5.0 * p.y));
  float frequency = 3.0;
  do {
    p -= windFromStream(p, noiseWithGradient(p * frequency + cloudEddyOffset).xyz) *
         (0.032 * cloudSwirl / frequency);
  } while ((frequency *= 2.6) < 30.0);
  Field field = fieldFrom(cloudField);
  float level = fieldLevel(field, CLOUD_TYPE, p, max(0.5 * sampleSpacing(p), sampleAngle));
  level += 0.1 * min(cloudSwirl, 1.0) * (field.range.y - field.range.x) *
           (min(stormy, 1.0) - 0.3 * bell((abs(p.y) - 0.4) / 0.15));
  // Thin cloud breaks up into puffs, which the winds are too slow to stretch.
  float puffs = fractal(here * 45.0, cloudEddyOffset, sampleAngle * 45.0, 3 + DETAIL, 0.75, false);
  float amount = fieldValue(field, level + 0.045 * puffs * (field.range.y - field.range.x));
  float cover = cloudColor.a * (1.0 - exp(-cloudDensity * amount));
  return vec4(cloudColor.rgb, 1.0) * cover;
}
