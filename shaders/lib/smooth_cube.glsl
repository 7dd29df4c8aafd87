// Cubemaps through a quadratic B-spline, from bilinear reads. Unlike one read it has no creases
// along texel edges, which show as stair-steps when a map is magnified.
#include "lib/filtering.glsl"

// The reads are at centre + spread, with any signs.
struct Taps {
  vec3 centre;
  vec3 spread;
};

Taps splineTaps(vec3 direction, int texels) {
  float side = float(texels);
  vec3 extent = abs(direction);
  vec3 onCube = direction / max(extent.x, max(extent.y, extent.z));
  vec3 inTexel = fract((onCube * 0.5 + 0.5) * side);
  // The spread falls to nothing at an edge of the cube, and so along the face's own axis.
  vec3 toEdge = min((1.0 - abs(onCube)) * (0.5 * side), 1.0);
  return Taps(onCube, (inTexel * (inTexel - 1.0) + 0.5) * toEdge * (2.0 / side));
}

vec4 smoothCube(samplerCube map, vec3 direction) {
  Taps taps = splineTaps(direction, textureSize(map, 0).x);
  // Any two axes meet all four pairs of signs here.
  return 0.25 * (filtered(map, taps.centre + taps.spread) +
                 filtered(map, taps.centre + taps.spread * vec3(1.0, -1.0, -1.0)) +
                 filtered(map, taps.centre + taps.spread * vec3(-1.0, 1.0, -1.0)) +
                 filtered(map, taps.centre + taps.spread * vec3(-1.0, -1.0, 1.0)));
}

// Two of the four reads leave no creases either, and suffice for maps that are smooth already.
vec4 roundedCube(samplerCube map, vec3 direction) {
  Taps taps = splineTaps(direction, textureSize(map, 0).x);
  return 0.5 *
         (filtered(map, taps.centre + taps.spread) + filtered(map, taps.centre - taps.spread));
}

vec4 roundedCube(samplerCubeArray maps, vec3 direction, float index) {
  Taps taps = splineTaps(direction, textureSize(maps, 0).x);
  return 0.5 * (filtered(maps, taps.centre + taps.spread, index) +
                filtered(maps, taps.centre - taps.spread, index));
}
