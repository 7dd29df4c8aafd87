// A storm spins the fluid around it, which then bends the band and sheds filaments. A loose storm
// stirs it instead.
#include "gas_giant/flow/storm.glsl"

uniform float maturity;
uniform float forcing;  // The usual vorticity of an eddy.
uniform vec3 forcingOffset;

void main() {
  const vec2 EDGE = vec2(0.7, 1.3);  // In storm radii.
  // In each interval: the vorticity added, and the share of the fluid's own that is replaced.
  const float SPIN = 0.25;
  const float STIRRING = 0.9;
  const float REPLACED = 0.4;
  Storm storm = thisStorm();
  vec3 p = texelDirection();
  float inside = maturity * storm.presence * within(EDGE, length(stormPlace(storm, p)));
  float solid = step(1.0, storm.hold);
  float stir = STIRRING * storm.churn * noise(p * storm.churnFrequency + forcingOffset);
  added = vec4(inside * forcing * mix(stir, SPIN * sign(storm.spin), solid));
  covered = vec4(REPLACED * inside * solid);
}
