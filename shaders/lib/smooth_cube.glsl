// Cubemaps through a quadratic B-spline, from four bilinear reads. Unlike one read it has no
// creases along texel edges, which show as stair-steps when a map is magnified.

vec3[4] splineTaps(vec3 direction, float side) {
  vec3 extent = abs(direction);
  vec3 onCube = direction / max(extent.x, max(extent.y, extent.z));
  vec3 inTexel = fract((onCube * 0.5 + 0.5) * side);
  // The spread falls to nothing at an edge of the cube, and so along the face's own axis.
  vec3 toEdge = min((1.0 - abs(onCube)) * (0.5 * side), 1.0);
  vec3 spread = (inTexel * (inTexel - 1.0) + 0.5) * toEdge * (2.0 / side);
  // Any two axes meet all four pairs of signs here.
  return vec3[4](onCube + spread, onCube + spread * vec3(1.0, -1.0, -1.0),
                 onCube + spread * vec3(-1.0, 1.0, -1.0), onCube + spread * vec3(-1.0, -1.0, 1.0));
}

vec4 smoothCube(samplerCube map, vec3 direction) {
  vec3 taps[4] = splineTaps(direction, float(textureSize(map, 0).x));
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 4; ++i) sum += textureLod(map, taps[i], 0.0);
  return 0.25 * sum;
}

vec4 smoothCube(samplerCubeArray maps, vec3 direction, float index) {
  vec3 taps[4] = splineTaps(direction, float(textureSize(maps, 0).x));
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 4; ++i) sum += textureLod(maps, vec4(taps[i], index), 0.0);
  return 0.25 * sum;
}
