// Where a texel of the cubemap being drawn lies on the sphere.
#include "lib/stage.glsl"

uniform float faceSide;

// From -1 to 1 across the face.
vec2 facePlace(vec2 texel) { return texel * (2.0 / faceSide) - 1.0; }

// Not of unit length. `offset` is in texels; past the edge it follows the face's own plane.
vec3 towardTexel(vec2 offset) { return faceBasis * vec3(facePlace(texelPosition() + offset), 1.0); }

vec3 texelDirection() { return normalize(towardTexel(vec2(0.0))); }

// The true centre of the texel one step along an axis, even if that is on the next face.
vec3 neighbourDirection(vec2 offset) {
  vec2 place = facePlace(texelPosition() + offset);
  float overhang = max(max(abs(place.x), abs(place.y)) - 1.0, 0.0);
  return normalize(faceBasis * vec3(clamp(place, -1.0, 1.0), 1.0 - overhang));
}

// The red of the 2x2 texels from this one toward `corner` (each part -1 or 1), unfiltered:
// this texel, its neighbour along x, its neighbour along y, and the diagonal one.
vec4 texelBlock(samplerCube field, vec2 corner) {
  vec4 block = textureGather(field, towardTexel(0.25 * corner)).wzxy;
  block = corner.x > 0.0 ? block : block.yxwz;
  return corner.y > 0.0 ? block : block.zwxy;
}
