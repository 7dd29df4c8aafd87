#include "lib/cube.glsl"
#include "lib/noise.glsl"

uniform vec4 offset;

out vec4 results;

void main() {
  vec3 x = texelDirection() * 9.0 + offset.xyz;
#if SECOND_SET
  results = vec4(noise(vec4(x, offset.w)), noise(x.x), 0.0, 0.0);
#else
  results = vec4(noise(x), perlinNoise(x), voronoiNoise(x), curlNoise(x));
#endif
}
