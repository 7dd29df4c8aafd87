// The colour that gas picks up in a storm with an outflow, and keeps after it has left.
#include "lib/storm.glsl"

void main() {
  Storm storm = thisStorm();
  float radius = length(stormPlace(storm, texelDirection()));
  float stain = storm.outflow * storm.opacity * storm.presence * within(0.8, 1.3, radius);
  added = vec4(storm.color, 1.0) * stain;
  covered = vec4(stain);
}
