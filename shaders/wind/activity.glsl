// How restless the weather is at a place: the band's turbulence, gathered into slowly changing
// patches with calm between them.
#include "lib/noise.glsl"
#include "lib/zones.glsl"

uniform float patchiness;
uniform vec3 patchOffset;

float activityAt(vec3 p, Zone zone) {
  const vec3 PATCH_FREQUENCY = vec3(2.6, 8.0, 2.6);
  const float PATCH_PEAK = 2.2;
  float patches = PATCH_PEAK * smoothstep(-0.25, 0.5, noise(p * PATCH_FREQUENCY + patchOffset));
  return zone.turbulence * mix(1.0, patches, patchiness);
}
