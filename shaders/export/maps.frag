// Any set of maps of the sphere in one pass. MAP_X is 0, or one more than the output that gets X.
#include "clouds/layer.glsl"
#include "export/pixel.glsl"
#include "export/projection.glsl"
#include "layers/grading.glsl"
#include "lib/slope.glsl"

uniform vec2 normalSigns;
uniform float flowScale;  // The radians a step that are stored as 1.

vec4 grey(float value) { return vec4(vec3(value), 1.0); }

void sampleAt(vec2 place, out vec4 values[OUTPUTS]) {
  const float GLOSSY_ROUGHNESS = 0.4;  // Where the surface is fully specular.
  // Keeps the clouds' colour in clear pixels, so that filtering makes no dark fringe.
  const float LEAST_CLOUD = 1e-5;
  vec4 shown = directionAt(place);
  vec3 p = shown.xyz;
  Surface surface = graded(surfaceAt(p, sampleAngle));
#if MAP_COLOR
  values[MAP_COLOR - 1] = vec4(surface.color, 1.0);
#endif
#if MAP_HEIGHT
  values[MAP_HEIGHT - 1] = grey(surface.height - surface.seaDepth);
#endif
#if MAP_NORMAL
  values[MAP_NORMAL - 1] =
      vec4(0.5 + 0.5 * surfaceNormal(p, sampleAngle) * vec3(normalSigns, 1.0), 1.0);
#endif
#if MAP_FLOW
  vec3 move = -textureLod(lastStep, p, 0.0).xyz * localFrame(p);
  values[MAP_FLOW - 1] = vec4(0.5 + 0.5 * move.xy / flowScale, 0.0, 1.0);
#endif
#if MAP_EMISSION
  values[MAP_EMISSION - 1] = vec4(surface.emission, 1.0);
#endif
#if MAP_SPECULAR
  values[MAP_SPECULAR - 1] = grey(surface.specular);
#endif
#if MAP_ROUGHNESS
  values[MAP_ROUGHNESS - 1] = grey(mix(1.0, GLOSSY_ROUGHNESS, surface.specular));
#endif
#if MAP_BIOME
  values[MAP_BIOME - 1] = vec4(surface.height - surface.seaDepth, surface.moisture, 0.0, 1.0);
#endif
#if MAP_CLOUDS
  values[MAP_CLOUDS - 1] = cloudsAt(p, sampleAngle) + LEAST_CLOUD * vec4(cloudColor.rgb, 1.0);
#endif
  for (int i = 0; i < OUTPUTS; ++i) values[i] *= shown.w;
}
