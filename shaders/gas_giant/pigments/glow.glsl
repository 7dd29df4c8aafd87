// A giant's own light: aurorae, lightning, and the heat of its depths. See gas_giant::GlowUniforms.
#include "lib/fractal.glsl"
#include "lib/sampling.glsl"

uniform vec3 auroraLight;
uniform float auroraRadius;  // In radians.
uniform vec3 auroraOffset;
uniform vec3 magneticAxis;
uniform float lightning;
uniform vec3 flashOffset;  // In whole cells, and new at each step.
uniform vec3 heatLight;

// A thin, wavering main oval with arcs beside it, a diffuse skirt, and patches inside.
vec3 auroraAt(vec3 p) {
  // Distances are in radii of the oval, and frequencies in noise cells per radius.
  const float WAVE_FREQUENCY = 1.1;
  const float WAVE_SIZE = 0.075;
  const float CURL_FREQUENCY = 7.0;
  const float CURL_SIZE = 0.018;
  const float ARC_FREQUENCY = 16.0;  // Across the oval.
  const float OVAL_WIDTH = 0.035;
  const float ARCS_WIDTH = 0.14;
  const float SKIRT_WIDTH = 0.3;
  const vec4 BRIGHTNESS = vec4(0.55, 0.3, 0.06, 0.05);  // Oval, arcs, skirt and inner patches.
  const vec2 UNEVENNESS = vec2(0.7, 0.5);  // Along the oval, by its waves and its curls.
  const vec2 INNER_EDGE = vec2(-0.6, 0.0);
  const float WHITE_HEAT = 0.35;  // How far the brightest parts bleach.

  float axial = dot(p, magneticAxis);
  vec3 place = p / auroraRadius;
  vec4 wave = noiseWithGradient(place * WAVE_FREQUENCY + auroraOffset);
  float curl = noise(place * CURL_FREQUENCY - auroraOffset);
  float across =
      acos(min(abs(axial), 1.0)) / auroraRadius - 1.0 + WAVE_SIZE * wave.w + CURL_SIZE * curl;
  float arcs = noise(vec3(place.xz, across * ARC_FREQUENCY) + auroraOffset.zxy);
  float uneven = 1.0 + dot(UNEVENNESS, vec2(softLimit(wave.x), curl));
  vec4 parts = vec4(1.0 / square(1.0 + square(across / OVAL_WIDTH)),
                    bell(across / ARCS_WIDTH) * 2.0 * max(arcs, 0.0), bell(across / SKIRT_WIDTH),
                    within(INNER_EDGE, across) * max(curl + wave.w, 0.0));
  float amount = max(uneven, 0.0) * dot(parts, BRIGHTNESS);
  return amount *
         mix(auroraLight, vec3(dot(auroraLight, vec3(0.5))), WHITE_HEAT * min(amount, 1.0));
}

// A flash under the cloud lights a patch of it. Each cell of a lattice may hold one.
vec3 lightningAt(vec3 p, float convection) {
  const float CELLS_PER_RADIAN = 42.0;
  const float CHANCE = 0.4;  // Of a flash in a cell with full convection.
  const vec2 ONSET = vec2(0.0, 0.1);
  const vec2 RADII = vec2(0.045, 0.12);  // The least and the most. Distances are in cells.
  const vec2 CELL_EDGE = vec2(0.3, 0.5);
  const float JITTER = 0.2;
  const vec2 HALO_EDGE = vec2(0.12, 0.3);
  const vec3 LIGHT = vec3(1.3, 1.7, 2.6);
  vec3 x = p * CELLS_PER_RADIAN;
  uint key = latticeKey(floor(x) + flashOffset);
  vec3 luck = 0.5 + 0.5 * latticeGradient(~key);
  vec3 toFlash = 0.5 + JITTER * latticeGradient(key) - fract(x);
  float along = length(toFlash - dot(toFlash, p) * p);
  vec3 fromCentre = abs(fract(x) - 0.5);
  float inCell = within(CELL_EDGE, max(fromCentre.x, max(fromCentre.y, fromCentre.z)));
  float halo =
      within(HALO_EDGE, along) / square(1.0 + square(along / mix(RADII.x, RADII.y, luck.y)));
  float struck = rising(ONSET, CHANCE * sqrt(lightning) * convection - luck.x);
  return LIGHT * sqrt(lightning) * luck.z * halo * inCell * struck;
}

// `cloud` runs from -1 in a gap to 1 on the highest deck; `albedo` is the colour by day.
vec3 glowAt(vec3 p, vec3 albedo, float cloud, float convection) {
  const float DECK_DEPTH = 2.4;    // Optical depth of a level deck.
  const float THICKENING = 3.0;    // With height, as an exponent.
  const float ALBEDO_DEPTH = 4.0;  // Bright cloud is thick.
  // Heat that gets through thick cloud comes from higher and cooler gas, which is redder.
  const vec3 REDDENING = vec3(1.0, 1.7, 2.2);
  float depth = DECK_DEPTH * exp(THICKENING * cloud) + ALBEDO_DEPTH * sqrt(dot(albedo, LUMINANCE));
  return auroraAt(p) + lightningAt(p, convection) * (1.0 + cloud) +
         heatLight * exp(-depth * REDDENING);
}
