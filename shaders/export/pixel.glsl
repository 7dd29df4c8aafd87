// Draws one strip of OUTPUTS pictures at once, averaging several samples for each pixel.
#include "lib/sampling.glsl"

uniform vec2 pictureSize;
uniform float sampleAngle;  // Between neighbouring samples, where the picture is undistorted.
uniform vec2 firstPixel;    // Of this strip, from the top left of the picture.
// From the middle row to the top of a panorama whose rows are even in latitude, or else 0.
uniform float latitudeSpan;
uniform float wrapWidth;  // The picture's width if its left and right edges join, or else 0.
// For each output: 1 to encode as sRGB, 1 to keep alpha premultiplied, and the size of the dither.
uniform vec4 encodings[OUTPUTS];

layout(location = 0) out vec4 pixels[OUTPUTS];

// `place` runs from -1 to 1 across the picture, to the right and up. Colours are premultiplied
// linear light.
void sampleAt(vec2 place, out vec4 values[OUTPUTS]);

// The transfer function of IEC 61966-2-1.
vec3 encodedAsSrgb(vec3 linear) {
  vec3 c = clamp(linear, 0.0, 1.0);
  return mix(12.92 * c, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, greaterThan(c, vec3(0.0031308)));
}

// Just under half a level either way, so that a value which fits exactly is left alone. Roberts'
// R2 sequence spreads it more evenly than random numbers would.
float ditherAt(uvec2 pixel) {
  const float RANGE = 0.98;                                // In levels.
  const uvec2 R2_STEPS = uvec2(0xC13FA9A9u, 0x91E10DA6u);  // As fractions of 2^32.
  return RANGE * float(int(pixel.x * R2_STEPS.x + pixel.y * R2_STEPS.y)) * exp2(-32.0);
}

// A pixel narrows toward the poles, and needs fewer samples from side to side. Rows count in pairs,
// as those of a 2x2 block of derivatives must take the same number.
int sampleColumns(float row) {
#if SUPERSAMPLED
  float fromMiddle = abs(2.0 * floor(0.5 * row) + 1.0 - 0.5 * pictureSize.y) - 1.0;
  float width = cos(2.0 * latitudeSpan * max(fromMiddle, 0.0) / pictureSize.y);
  return clamp(int(ceil(width * float(samplesAcross))), 1, samplesAcross);
#else
  return 1;
#endif
}

void main() {
  vec2 corner = floor(texelPosition()) + firstPixel;
  corner.x += wrapWidth * (float(corner.x < 0.0) - float(corner.x >= wrapWidth));
  int columns = sampleColumns(corner.y);
  vec4 sums[OUTPUTS];
  for (int i = 0; i < OUTPUTS; ++i) sums[i] = vec4(0.0);
  // Costly loops test at their end, as llvmpipe runs a `for` loop's body once more than it should.
  int s = 0;
  do {
    vec2 inPixel =
        (vec2(s / samplesAcross, s % samplesAcross) + 0.5) / vec2(columns, samplesAcross);
    vec4 values[OUTPUTS];
    sampleAt(((corner + inPixel) / pictureSize * 2.0 - 1.0) * vec2(1.0, -1.0), values);
    for (int i = 0; i < OUTPUTS; ++i) sums[i] += values[i];
  } while (++s < columns * samplesAcross);
  for (int i = 0; i < OUTPUTS; ++i) {
    vec4 mean = sums[i] / float(columns * samplesAcross);
    mean.rgb /= encodings[i].y > 0.0 ? 1.0 : max(mean.a, 1e-6);
    mean.rgb = encodings[i].x > 0.0 ? encodedAsSrgb(mean.rgb) : mean.rgb;
    pixels[i] = mean + encodings[i].z * ditherAt(uvec2(ivec2(floor(corner))));
  }
}
