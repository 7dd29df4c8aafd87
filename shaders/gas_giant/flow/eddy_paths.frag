// The way back along the eddies' wind for `duration` intervals, and the flow's activity there in
// w.
#include "lib/cube.glsl"
#include "lib/filtering.glsl"

uniform samplerCube eddyWind;
uniform float duration;

out vec4 path;

// Fourth-order Runge-Kutta, because lower orders spiral in or out of a vortex.
void main() {
  vec3 p = texelDirection();
  vec3 first = filtered(eddyWind, p).xyz;
  vec3 second = filtered(eddyWind, p - 0.5 * duration * first).xyz;
  vec3 third = filtered(eddyWind, p - 0.5 * duration * second).xyz;
  vec4 fourth = filtered(eddyWind, p - duration * third);
  path = vec4(-duration / 6.0 * (first + 2.0 * (second + third) + fourth.xyz), fourth.w);
}
