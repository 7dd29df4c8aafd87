// The wind of the fluid's stream function.
#include "gas_giant/flow/activity.glsl"
#include "lib/cube.glsl"
#include "lib/sphere.glsl"

uniform samplerCube stream;
uniform samplerCube vorticity;
uniform float usualVorticity;

// In w: with KEEPS_VORTICITY the vorticity against its usual strength, and else the activity.
out vec4 eddyWind;

void main() {
  vec3 p = texelDirection();
  vec2 change = texelBlock(stream, vec2(1.0)).yz - texelBlock(stream, vec2(-1.0)).yz;
  vec3 alongX = neighbourDirection(vec2(1.0, 0.0)) - neighbourDirection(vec2(-1.0, 0.0));
  vec3 alongY = neighbourDirection(vec2(0.0, 1.0)) - neighbourDirection(vec2(0.0, -1.0));
  // The grid is skewed, so the gradient is taken in the dual basis.
  vec3 gradient =
      (change.x * cross(alongY, p) + change.y * cross(p, alongX)) / dot(p, cross(alongX, alongY));
#if KEEPS_VORTICITY
  float strength = textureLod(vorticity, p, 0.0).x / (usualVorticity + 1e-3);
#else
  float strength = activityAt(p, zoneAt(p.y));
#endif
  eddyWind = vec4(windFromStream(p, gradient), strength);
}
