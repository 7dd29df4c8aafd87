// The advected painter's planet is its cubemap.
#include "gas_giant/advected/canvas.glsl"
#include "gas_giant/pigments/pigments.glsl"
#include "lib/filtering.glsl"
#include "lib/smooth_cube.glsl"

Surface surfaceAt(vec3 direction, float footprint) {
#if DETAIL >= 1
  vec4 gas = smoothCube(canvas, direction);
#else
  vec4 gas = filtered(canvas, direction);
#endif
  return cloudTops(shaded(gas.rgb, shadeOf(shadeAt(direction))), unpackedHeight(gas.a), direction);
}
