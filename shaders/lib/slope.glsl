#include "lib/sphere.glsl"
#include "lib/surface.glsl"

uniform float reliefScale;  // The exaggerated height of 1, in planet radii.

// The surface's normal in the frame of east, north and up, from its height at the corners of a
// triangle about a sample wide.
vec3 surfaceNormal(vec3 p, float footprint) {
  const float REACH = 0.6;  // From the middle to a corner, in samples.
  const mat2 THIRD_OF_A_TURN = mat2(-0.5, 0.8660254, -0.8660254, -0.5);
  const float SQUARES_ALONG_AXIS =
      1.5;  // Of the three corners, which a least-squares fit divides by.
  mat3 frame = localFrame(p);
  float reach = REACH * footprint;
  float middle = 0.0;
  vec2 slope = vec2(0.0);
  vec2 corner = vec2(0.0, 1.0);
  int i = 0;
  do {
    float height = surfaceAt(normalize(p + frame * vec3(corner * reach, 0.0)), footprint).height;
    // Heights are nearly equal, so their differences keep more digits than they do.
    middle = i == 0 ? height : middle;
    slope += corner * (height - middle);
    corner = THIRD_OF_A_TURN * corner;
  } while (++i < 3);
  return normalize(vec3(-slope * reliefScale / (SQUARES_ALONG_AXIS * reach), 1.0));
}
