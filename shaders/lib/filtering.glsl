// Linear filtering, for reads of which a slope may be taken, by a normal map or by relief shading,
// and for those that move the gas.
//
// A GPU's samplers have 8-bit weights, and may round a half-float texture's result to a half float.
// A slope turns those steps into dashes and grid lines, and a fluid magnifies them. So there the
// texels are read unfiltered and mixed here, which takes four times the reads. llvmpipe filters in
// floats and cannot spare those, except for MAGNIFIED tiles, which are small.

#if !FOR_SOFTWARE || MAGNIFIED
// The four texels around a direction.
struct TexelQuad {
  vec3 inside;   // A direction for which any sampler gathers those four.
  vec4 weights;  // In the order of textureGather.
};

TexelQuad quadAround(vec3 direction, int texels) {
  const float MARGIN = 0.25;  // In texels, from where a sampler would take other texels.
  // The face's axes, from table 8.19 of OpenGL 4.5.
  vec3 extent = abs(direction);
  bool alongX = extent.x >= max(extent.y, extent.z);
  bool alongY = !alongX && extent.y >= extent.z;
  vec3 normal = sign(direction) * vec3(alongX, alongY, !alongX && !alongY);
  vec3 s = vec3(abs(normal.y) + normal.z, 0.0, -normal.x);
  vec3 t = vec3(0.0, abs(normal.y) - 1.0, normal.y);

  float side = float(texels);
  vec2 onFace = vec2(dot(direction, s), dot(direction, t)) / dot(direction, normal);
  vec2 place = (0.5 * onFace + 0.5) * side - 0.5;
  vec2 share = fract(place);
  vec2 inside = floor(place) + 0.5 + clamp(share, MARGIN, 1.0 - MARGIN);
  inside = clamp(inside, MARGIN, side - MARGIN) * (2.0 / side) - 1.0;
  vec4 shares = vec4(1.0 - share, share);
  return TexelQuad(normal + inside.x * s + inside.y * t, shares.xzzx * shares.wwyy);
}

vec4 filtered(samplerCube map, vec3 direction) {
  TexelQuad quad = quadAround(direction, textureSize(map, 0).x);
  return quad.weights * mat4(textureGather(map, quad.inside, 0), textureGather(map, quad.inside, 1),
                             textureGather(map, quad.inside, 2),
                             textureGather(map, quad.inside, 3));
}

vec4 filtered(samplerCubeArray maps, vec3 direction, float index) {
  TexelQuad quad = quadAround(direction, textureSize(maps, 0).x);
  vec4 inside = vec4(quad.inside, index);
  return quad.weights * mat4(textureGather(maps, inside, 0), textureGather(maps, inside, 1),
                             textureGather(maps, inside, 2), textureGather(maps, inside, 3));
}

vec4 filtered(sampler1D table, float place) {
  int last = textureSize(table, 0) - 1;
  float entry = clamp(place * float(last + 1) - 0.5, 0.0, float(last));
  return mix(texelFetch(table, int(entry), 0), texelFetch(table, min(int(entry) + 1, last), 0),
             fract(entry));
}
#else
vec4 filtered(samplerCube map, vec3 direction) { return textureLod(map, direction, 0.0); }

vec4 filtered(samplerCubeArray maps, vec3 direction, float index) {
  return textureLod(maps, vec4(direction, index), 0.0);
}

vec4 filtered(sampler1D table, float place) { return textureLod(table, place, 0.0); }
#endif
