// The advected painter's planet is its cubemap.
#include "lib/smooth_cube.glsl"
#include "paint/canvas.glsl"
#include "paint/pigments.glsl"

uniform samplerCube displacement;  // Of the last step.
uniform float stepsEarly;

Surface surfaceAt(vec3 direction) {
  vec3 later = direction - stepsEarly * textureLod(displacement, direction, 0.0).xyz;
#if DETAIL >= 1
  vec4 gas = smoothCube(canvas, later);
#else
  vec4 gas = textureLod(canvas, later, 0.0);
#endif
  return cloudTops(shaded(gas.rgb, direction, 1.0), unpackedHeight(gas.a), direction);
}
