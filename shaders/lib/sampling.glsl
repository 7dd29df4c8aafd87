// How densely a picture samples the sphere.
//
// DETAIL is 0 when there are up to 2048 samples around the equator, and one more for each
// doubling, up to 3. Samples are taken in uniform control flow, so derivatives may be used.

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
