// Draws one strip of a picture, averaging several samples in linear light for each pixel.
#include "lib/surface.glsl"

uniform vec2 pictureSize;
uniform float firstRow;  // Of this strip, from the top of the picture.

out vec4 pixel;

// `place` runs from -1 to 1 across the picture, to the right and up.
vec3 lightAt(vec2 place);

vec3 encodedAsSrgb(vec3 linear) {
  vec3 c = clamp(linear, 0.0, 1.0);
  return mix(12.92 * c, 1.055 * pow(c, vec3(1.0 / 2.4)) - 0.055, greaterThan(c, vec3(0.0031308)));
}

void main() {
  vec2 corner = floor(gl_FragCoord.xy) + vec2(0.0, firstRow);
  vec3 sum = vec3(0.0);
  for (int i = 0; i < samplesAcross * samplesAcross; ++i) {
    vec2 inPixel = (vec2(i % samplesAcross, i / samplesAcross) + 0.5) / float(samplesAcross);
    sum += lightAt(((corner + inPixel) / pictureSize * 2.0 - 1.0) * vec2(1.0, -1.0));
  }
  pixel = vec4(encodedAsSrgb(sum / float(samplesAcross * samplesAcross)), 1.0);
}
