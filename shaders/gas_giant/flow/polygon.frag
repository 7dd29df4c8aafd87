// Adds a polar polygon's flow to the eddies' wind, and calms the eddies along its jet.
#include "gas_giant/flow/polygon.glsl"

void main() {
  const float CALMING = 0.85;  // Share of the eddies' wind that the jet takes away.
  const float CALM_WIDTH = 1.5 * JET_WIDTH;
  const vec2 OUTER_FADE = vec2(0.8 * kPolygonReach, 0.97 * kPolygonReach);
  vec3 p = texelDirection();
  float radii = radiiFromPole(p);
  float reach = within(OUTER_FADE, radii);
  added = vec4(windFromStream(p, polygonStream(p).xyz) * hemisphere * reach, 0.0);
  covered = vec4(CALMING * bell((radii - 1.0) / CALM_WIDTH) * reach);
}
