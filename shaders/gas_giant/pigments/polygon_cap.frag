// Colours the gas that a polar polygon's jet shuts in. The edge is a streamline, so its shape is
// whatever the storms make of the jet.
#include "gas_giant/flow/polygon.glsl"

uniform vec3 capColor;

void main() {
  const float EDGE_STEEPNESS = 0.9;  // Change of the cap's alpha across the jet's width.
  const float EYE_DARKENING = 0.45;
  // In polygon radii.
  const float EYE_RADIUS = 0.15;
  const vec2 OUTER_FADE = vec2(1.5, 2.0);
  vec3 p = texelDirection();
  float radii = radiiFromPole(p);
  float across = polygonStream(p).w / (jetSpeed * JET_WIDTH * polygonRadius);
  float hill = clamp(0.5 - EDGE_STEEPNESS * across, 0.0, 1.0) * within(OUTER_FADE, radii);
  added = vec4(capColor * (1.0 - EYE_DARKENING * bell(radii / EYE_RADIUS)), 1.0) * hill;
  covered = vec4(hill);
}
