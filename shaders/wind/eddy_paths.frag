// The way back along the eddies' wind for `duration` intervals, and the weather's activity there in
// w.
#include "lib/cube.glsl"

uniform samplerCube eddyWind;
uniform float duration;

out vec4 path;

// Fourth-order Runge-Kutta, because lower orders spiral in or out of a vortex.
void main() {
  vec3 p = texelDirection();
  vec3 first = textureLod(eddyWind, p, 0.0).xyz;
  vec3 second = textureLod(eddyWind, p - 0.5 * duration * first, 0.0).xyz;
  vec3 third = textureLod(eddyWind, p - 0.5 * duration * second, 0.0).xyz;
  vec4 fourth = textureLod(eddyWind, p - duration * third, 0.0);
  path = vec4(-duration / 6.0 * (first + 2.0 * (second + third) + fourth.xyz), fourth.w);
}
