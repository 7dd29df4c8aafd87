// One texel: the values below which given shares of the sphere lie, for the red of one cubemap and
// the green of another.
#include "lib/sphere.glsl"

uniform samplerCube redField;
uniform samplerCube greenField;
uniform vec2 shares;
// Times the bisections, it must stay under llvmpipe's limit of 65,535 iterations.
uniform int points;

out vec4 quantiles;

// Evenly spread over the sphere, on a Fibonacci spiral.
vec3 spiralPoint(int index, int count) {
  const uint GOLDEN_RATIO = 0x9E3779B9u;  // Its fraction, of 2^32.
  float y = (2.0 * float(index) + 1.0) / float(count) - 1.0;
  float longitude = PI * float(int(uint(index) * GOLDEN_RATIO)) * exp2(-31.0);
  return sqrt(1.0 - y * y) * directionOf(0.0, longitude) + y * NORTH;
}

// Most values are near 0, so the search is finest there.
vec2 valueAt(vec2 place) { return 4.0 * place * place * place; }

void main() {
  const int BISECTIONS = 12;
  vec2 place = vec2(0.0);
  float stride = 0.5;
  for (int i = 0; i < BISECTIONS; ++i, stride *= 0.5) {
    vec2 below = vec2(0.0);
    for (int k = 0; k < points; ++k) {
      vec3 p = spiralPoint(k, points);
      below += step(vec2(textureLod(redField, p, 0.0).r, textureLod(greenField, p, 0.0).g),
                    valueAt(place));
    }
    place += stride * sign(shares - below / float(points));
  }
  quantiles = vec4(valueAt(place), 0.0, 0.0);
}
