// The colour that gas picks up in a storm with an outflow, and keeps after it has left.
#include "gas_giant/flow/storm.glsl"

void main() {
  const vec2 STAIN_EDGE = vec2(0.8, 1.3);  // In storm radii.
  Storm storm = thisStorm();
  float radius = length(stormPlace(storm, texelDirection()));
  float stain = storm.outflow * storm.opacity * storm.presence * within(STAIN_EDGE, radius);
  added = vec4(storm.color, 1.0) * stain;
  covered = vec4(stain);
}
