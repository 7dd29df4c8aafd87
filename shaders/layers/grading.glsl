// Contrast, a gradient, hue and saturation, applied to a whole surface in Ottosson's Oklab.
#include "layers/grading.h"
#include "lib/surface.glsl"

uniform vec4 gradientStops[kGradientStops];  // Oklab and position, in order of position.
uniform int gradientStopCount;
uniform float gradientAmount;
uniform float gradingContrast;
uniform vec2 chromaFactor;  // A complex number: its angle turns the hue.

// Written by rows, so they multiply from the right.
const mat3 RGB_TO_CONES = mat3(0.4122214708, 0.5363325363, 0.0514459929,  //
                               0.2119034982, 0.6806995451, 0.1073969566,  //
                               0.0883024619, 0.2817188376, 0.6299787005);
const mat3 CONES_TO_OKLAB = mat3(0.2104542553, 0.7936177850, -0.0040720468,  //
                                 1.9779984951, -2.4285922050, 0.4505937099,  //
                                 0.0259040371, 0.7827717662, -0.8086757660);

vec3 toOklab(vec3 color) {
  return pow(max(color * RGB_TO_CONES, 1e-12), vec3(1.0 / 3.0)) * CONES_TO_OKLAB;
}

vec3 fromOklab(vec3 color) {
  vec3 roots = color * inverse(CONES_TO_OKLAB);
  return max((roots * roots * roots) * inverse(RGB_TO_CONES), 0.0);
}

// An S-curve that keeps black, white and the pivot, so that nothing clips.
float contrasted(float lightness) {
  const float PIVOT = 0.68;  // The lightness of a typical planet.
  float side = lightness < PIVOT ? 0.0 : 1.0;
  float share = clamp((lightness - side) / (PIVOT - side), 1e-6, 1.0);
  return mix(side, PIVOT, pow(share, gradingContrast));
}

vec3 gradientAt(float lightness) {
  vec3 color = gradientStops[0].xyz;
  for (int i = 1; i < gradientStopCount; ++i) {
    float span = max(gradientStops[i].w - gradientStops[i - 1].w, 1e-4);
    float along = clamp((lightness - gradientStops[i - 1].w) / span, 0.0, 1.0);
    color = mix(color, gradientStops[i].xyz, along);
  }
  return color;
}

vec3 withChromaChanged(vec3 color) {
  return vec3(color.x, mat2(chromaFactor, -chromaFactor.y, chromaFactor.x) * color.yz);
}

Surface graded(Surface surface) {
#if GRADING
  vec3 color = toOklab(surface.color);
  color.x = contrasted(color.x);
  color = mix(color, gradientAt(color.x), gradientAmount);
  surface.color = fromOklab(withChromaChanged(color));
  surface.emission = fromOklab(withChromaChanged(toOklab(surface.emission)));
#endif
  return surface;
}
