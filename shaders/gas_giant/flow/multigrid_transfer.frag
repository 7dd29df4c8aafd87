// Moves a field between levels. A bilinear read averages four texels on the way down, and
// interpolates on the way up.
#include "lib/cube.glsl"

uniform samplerCube other;
uniform samplerCube own;

out float value;

void main() {
  vec3 here = towardTexel(vec2(0.0));
  value = textureLod(other, here, 0.0).x;
#if ADD
  value += textureLod(own, here, 0.0).x;
#endif
}
