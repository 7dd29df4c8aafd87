// Adds a polar polygon's flow to the eddies' wind, and calms the eddies along its jet.
#include "lib/polygon.glsl"

void main() {
  const float CALMING = 0.85;
  vec3 p = texelDirection();
  float radii = radiiFromPole(p);
  float reach = within(0.8 * POLYGON_REACH, 0.97 * POLYGON_REACH, radii);
  added = vec4(windFromStream(p, polygonStream(p).xyz) * hemisphere * reach, 0.0);
  covered = vec4(CALMING * bell((radii - 1.0) / (1.5 * JET_WIDTH)) * reach);
}
