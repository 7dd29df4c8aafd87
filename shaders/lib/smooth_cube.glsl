// A cubemap through a quadratic B-spline, from four bilinear reads. Unlike one read it has no
// creases along texel edges, which show as stair-steps when a map is magnified.
vec4 smoothCube(samplerCube map, vec3 direction) {
  float side = float(textureSize(map, 0).x);
  vec3 extent = abs(direction);
  vec3 onCube = direction / max(extent.x, max(extent.y, extent.z));
  vec3 inTexel = fract((onCube * 0.5 + 0.5) * side);
  // The spread falls to nothing at an edge of the cube, and so along the face's own axis.
  vec3 toEdge = min((1.0 - abs(onCube)) * (0.5 * side), 1.0);
  vec3 spread = (inTexel * (inTexel - 1.0) + 0.5) * toEdge * (2.0 / side);
  // Any two axes meet all four pairs of signs here.
  return 0.25 * (textureLod(map, onCube + spread, 0.0) +
                 textureLod(map, onCube + spread * vec3(1.0, -1.0, -1.0), 0.0) +
                 textureLod(map, onCube + spread * vec3(-1.0, 1.0, -1.0), 0.0) +
                 textureLod(map, onCube + spread * vec3(-1.0, -1.0, 1.0), 0.0));
}
