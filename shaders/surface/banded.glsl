// Obermühlner's giant, moved from the plane to the sphere: colour is noise along the distance from
// the equator, and turbulence disturbs that distance more in some bands than in others.
#include "lib/fractal.glsl"
#include "lib/sphere.glsl"
#include "lib/surface.glsl"

uniform vec3 firstColor;
uniform vec3 secondColor;
uniform vec3 thirdColor;
uniform vec2 bandFrequencies;  // Of the second and third colours.
uniform vec2 bandAmounts;
uniform vec3 bandOffsets;
uniform vec3 offset;
uniform float turbulence;
uniform float turbulenceBands;
uniform float frequency;
uniform float persistence;
uniform int octaves;
uniform float shear;
uniform float symmetry;

float layeredNoise(float x) {
  return noise(x) + 0.5 * noise(2.7 * x + 11.0) + 0.2 * noise(6.3 * x + 23.0);
}

// `across` is from -1 at the south pole to 1 at the north.
float bandNoise(float across, float bands, float start) {
  return mix(layeredNoise(across * bands - start), layeredNoise(abs(across) * bands + start),
             symmetry);
}

Surface surfaceAt(vec3 direction) {
  float across = atan(direction.y, length(direction.xz)) / (0.5 * PI);
  // The square, unlike the distance itself, leaves no crease along the equator.
  vec3 swept = turnedEast(direction, -shear * PI * across * across) * vec3(0.4, 1.0, 0.4);
  float rough = 0.15 + 5.0 * square(bandNoise(across, turbulenceBands, bandOffsets.x));
  across += turbulence * min(rough, 1.5) *
            fractal(swept * frequency, offset, sampleSpacing(swept) * frequency, octaves + DETAIL,
                    persistence, false);

  vec2 amounts = vec2(bandNoise(across, bandFrequencies.x, bandOffsets.y),
                      bandNoise(across, bandFrequencies.y, bandOffsets.z));
  amounts = clamp(bandAmounts * smoothstep(-0.75, 1.0, amounts), 0.0, 1.0);
  vec3 color = mix(mix(firstColor, secondColor, amounts.x), thirdColor, amounts.y);
  return mattSurface(color, sqrt(dot(color, LUMINANCE)));
}
