// How densely a picture samples the sphere.
//
// DETAIL is 0 when there are up to 2048 samples around the equator, and one more for each
// doubling, up to Surface::most_detail. Samples are taken in uniform control flow, so derivatives
// may be used.

// A pixel holds the square of this. As a constant it spares large pictures the loop.
#if SUPERSAMPLED
uniform int samplesAcross;
#else
const int samplesAcross = 1;
#endif

uniform float sampleAngle;  // Between neighbouring samples, where the picture is undistorted.

// The distance, after any distortion, between neighbouring samples of a position.
float sampleSpacing(vec3 position) {
  vec3 dx = dFdx(position);
  vec3 dy = dFdy(position);
  return sqrt(max(dot(dx, dx), dot(dy, dy))) / float(samplesAcross);
}

// The gradient of a value along the unit sphere at p, from the neighbouring pixels.
vec3 gradientOf(float value, vec3 p) {
  vec3 dx = dFdxFine(p);
  vec3 dy = dFdyFine(p);
  float area = dot(p, cross(dx, dy));
  // The area vanishes at a globe's limb.
  return (dFdxFine(value) * cross(dy, p) + dFdyFine(value) * cross(p, dx)) * area /
         (area * area + 1e-30);
}
