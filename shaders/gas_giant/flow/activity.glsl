// How restless the flow is at a place: the band's turbulence, gathered into slowly changing
// patches with calm between them.
#include "gas_giant/flow/zones.glsl"
#include "lib/math.glsl"
#include "lib/noise.glsl"

uniform float patchiness;
uniform vec3 patchOffset;

float activityAt(vec3 p, Zone zone) {
  const vec3 PATCH_FREQUENCY = vec3(2.6, 8.0, 2.6);  // Noise cells per radian.
  const float PATCH_PEAK = 2.2;                      // Activity in a patch, against the band's.
  const vec2 PATCH_EDGE = vec2(-0.25, 0.5);          // Values of the noise.
  float patches = PATCH_PEAK * rising(PATCH_EDGE, noise(p * PATCH_FREQUENCY + patchOffset));
  return zone.turbulence * mix(1.0, patches, patchiness);
}
