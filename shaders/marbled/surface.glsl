// Strömer's giant: fractal noise looked up where two more layers of it have displaced the point.
#include "lib/fractal.glsl"
#include "lib/surface.glsl"

uniform vec3 lightColor;
uniform vec3 firstColor;
uniform vec3 secondColor;
uniform vec3 thirdColor;
uniform vec3 darkColor;
uniform vec3 frequency;
uniform vec3 offset;
uniform vec3 foldOffset;
uniform vec2 folds;
uniform int octaves;
uniform float persistence;
uniform float contrast;

float layer(vec3 x, vec3 start, int count) {
  return fractal(x, start, sampleSpacing(x), count, persistence, false);
}

// Mostly along the parallels, as winds are.
vec3 folded(vec3 x, vec2 fold, float amount) {
  const float ALONG = 0.7;
  const float ACROSS = 0.45;
  return x + amount * vec3(ALONG * fold.x, ACROSS * fold.y, -ALONG * fold.x);
}

Surface surfaceAt(vec3 direction, float footprint) {
  // Values of the noise over which each colour comes in.
  const vec2 SECOND_EDGE = vec2(-0.35, 0.45);
  const vec2 THIRD_EDGE = vec2(0.0, 0.7);
  const float HEIGHT_GAIN = 2.0;
  vec3 x = direction * frequency;
  int coarse = max(octaves - 1, 1);
  vec2 first = vec2(layer(x, foldOffset, coarse), layer(x, -foldOffset, coarse));
  vec3 once = folded(x, first, folds.x);
  vec2 second = vec2(layer(once, offset.yzx, coarse), layer(once, -offset.yzx, coarse));
  float depth = layer(folded(x, second, folds.y), offset, octaves + DETAIL);

  vec3 color = mix(firstColor, secondColor, rising(SECOND_EDGE, first.y));
  color = mix(color, thirdColor, rising(THIRD_EDGE, second.x));
  float shade = softLimit(contrast * depth);
  color = mix(sqrt(color), sqrt(shade < 0.0 ? lightColor : darkColor), abs(shade));
  return mattSurface(color * color, 0.5 - 0.5 * softLimit(HEIGHT_GAIN * depth));
}
