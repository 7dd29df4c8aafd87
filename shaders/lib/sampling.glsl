// How densely a picture samples the sphere.
//
// DETAIL is 0 when there are up to 2048 samples around the equator, and one more for each
// doubling, up to Surface::most_detail. Samples are taken in uniform control flow, so derivatives
// may be used.
#include "lib/stage.glsl"

// A pixel holds the square of this. As a constant it spares large pictures the loop.
#if SUPERSAMPLED
uniform int samplesAcross;
#else
const int samplesAcross = 1;
#endif

// The distance, after any distortion, between neighbouring samples of a position.
float sampleSpacing(vec3 position) {
  Derivatives d = derivativesOf(vec4(position, 0.0));
  return sqrt(max(dot(d.dx.xyz, d.dx.xyz), dot(d.dy.xyz, d.dy.xyz))) / float(samplesAcross);
}

// The gradient of a value along the unit sphere at p, from the neighbouring pixels.
vec3 gradientOf(float value, vec3 p) {
  Derivatives d = derivativesOf(vec4(p, value));
  float area = dot(p, cross(d.dx.xyz, d.dy.xyz));
  // The area vanishes at a globe's limb.
  return (d.dx.w * cross(d.dy.xyz, p) + d.dy.w * cross(p, d.dx.xyz)) * area / (area * area + 1e-30);
}
