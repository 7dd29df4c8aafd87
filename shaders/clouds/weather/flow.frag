// From each point to where its cloud was a step ago, for the flow map.
#include "clouds/weather/parameters.glsl"
#include "lib/cube.glsl"

uniform samplerCubeArray winds;
uniform vec2 stepMotion;  // Hours in a step, and the radians that the whole layer turns in it.

out vec4 displacement;

void main() {
  vec3 p = texelDirection();
  vec3 wind =
      turnedEast(textureLod(winds, vec4(turnedEast(p, -cloudTurn), 0.0), 0.0).xyz, cloudTurn);
  displacement = vec4(-stepMotion.x * wind - stepMotion.y * cross(NORTH, p), 0.0);
}
