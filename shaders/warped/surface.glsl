// Paléologue's giant: bands are noise along latitude, and 4D noise warps the latitude.
#include "lib/fractal.glsl"
#include "lib/surface.glsl"

uniform vec3 firstColor;
uniform vec3 secondColor;
uniform vec3 darkColor;
uniform vec3 frequency;
uniform vec4 offset;
uniform float bandOffset;
uniform float warp;
uniform int warpOctaves;
uniform int bandOctaves;
uniform float bandFrequency;
uniform float persistence;
uniform float lacunarity;
uniform vec2 darkEdges;
uniform vec2 secondEdges;

// Near 0.5 on average.
float bandNoise(float latitude) {
  float sum = 0.0;
  float amplitude = 0.5;
  float x = latitude * bandFrequency;
  int octave = 0;
  do {
    sum += amplitude * noise(x + bandOffset + 7.3 * float(octave));
    x *= lacunarity;
    amplitude *= persistence;
  } while (++octave < bandOctaves);
  return 0.5 + sum;
}

Surface surfaceAt(vec3 direction, float footprint) {
  vec3 x = direction * frequency;
  float spacing = footprint * max(frequency.x, frequency.y);
  float bend = 0.0;
  float scale = 1.0;
  float amplitude = 0.5 * warp;
  int octave = 0;
  do {
    bend += amplitude * resolved(scale, spacing) *
            noise(vec4(x * scale + float(octave) * OCTAVE_SHIFT, 0.0) + offset);
    scale = min(scale * lacunarity, 1e5);
    amplitude *= persistence;
  } while (++octave < warpOctaves + DETAIL);
  float dark = bandNoise(x.y + bend);
  float second = bandNoise(x.y - bend + 31.7);
  vec3 color = mix(firstColor, darkColor, smoothstep(darkEdges.x, darkEdges.y, dark));
  color = mix(color, secondColor, smoothstep(secondEdges.x, secondEdges.y, second));
  return mattSurface(color, 0.5 + 0.5 * softLimit(2.0 * (second - dark)));
}
