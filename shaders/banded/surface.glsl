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
  // The weight, frequency and offset of two finer layers.
  const vec3 SECOND = vec3(0.5, 2.7, 11.0);
  const vec3 THIRD = vec3(0.2, 6.3, 23.0);
  return noise(x) + SECOND.x * noise(SECOND.y * x + SECOND.z) +
         THIRD.x * noise(THIRD.y * x + THIRD.z);
}

// `across` is from -1 at the south pole to 1 at the north.
float bandNoise(float across, float bands, float start) {
  return mix(layeredNoise(across * bands - start), layeredNoise(abs(across) * bands + start),
             symmetry);
}

Surface surfaceAt(vec3 direction, float footprint) {
  const vec3 STREAKS = vec3(0.4, 1.0, 0.4);     // Turbulence is drawn out along the parallels.
  const vec3 ROUGHNESS = vec3(0.15, 5.0, 1.5);  // The least, its gain by the band, and the most.
  const vec2 BAND_EDGE = vec2(-0.75, 1.0);      // Values of the noise.
  float across = atan(direction.y, length(direction.xz)) / (0.5 * PI);
  // The square, unlike the distance itself, leaves no crease along the equator.
  vec3 swept = turnedEast(direction, -shear * PI * across * across) * STREAKS;
  float rough =
      ROUGHNESS.x + ROUGHNESS.y * square(bandNoise(across, turbulenceBands, bandOffsets.x));
  across += turbulence * min(rough, ROUGHNESS.z) *
            fractal(swept * frequency, offset, sampleSpacing(swept) * frequency, octaves + DETAIL,
                    persistence, false);

  vec2 amounts = vec2(bandNoise(across, bandFrequencies.x, bandOffsets.y),
                      bandNoise(across, bandFrequencies.y, bandOffsets.z));
  amounts = clamp(bandAmounts * smoothstep(BAND_EDGE.x, BAND_EDGE.y, amounts), 0.0, 1.0);
  vec3 color = mix(mix(firstColor, secondColor, amounts.x), thirdColor, amounts.y);
  return mattSurface(color, sqrt(dot(color, LUMINANCE)));
}
