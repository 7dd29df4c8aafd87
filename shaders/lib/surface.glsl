// The contract between a generator, which defines surfaceAt, and a projection, which calls it.
//
// The projection defines DETAIL: 0 when there are up to 2048 samples around the equator, and one
// more for each doubling, up to 3. It calls surfaceAt from uniform control flow, so that a
// generator may take derivatives.

struct Surface {
  vec3 color;    // Linear light.
  float height;  // Of the cloud tops: about -1 in a clearing and 1 on the highest.
};

// A pixel holds the square of this. As a constant it spares large pictures the loop.
#if SUPERSAMPLED
uniform int samplesAcross;
#else
const int samplesAcross = 1;
#endif

// The distance, after any distortion, between neighbouring samples of a position.
float sampleSpacing(vec3 position) {
  vec3 dx = dFdx(position);
  vec3 dy = dFdy(position);
  return sqrt(max(dot(dx, dx), dot(dy, dy))) / float(samplesAcross);
}

Surface surfaceAt(vec3 direction);
