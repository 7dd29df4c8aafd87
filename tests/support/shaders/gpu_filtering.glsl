// textureLod as GPUs do it: with 8-bit weights, and at half precision for arrays of half floats.

vec3 snapped(vec3 direction, int side) {
  vec3 extent = abs(direction);
  float steps = 128.0 * float(side);
  return round(direction / max(extent.x, max(extent.y, extent.z)) * steps) / steps;
}

vec4 gpuTextureLod(sampler1D map, float place, float lod) {
  float steps = 256.0 * float(textureSize(map, 0));
  return textureLod(map, round(place * steps) / steps, lod);
}

vec4 gpuTextureLod(sampler2D map, vec2 place, float lod) {
  vec2 steps = 256.0 * vec2(textureSize(map, 0));
  return textureLod(map, round(place * steps) / steps, lod);
}

vec4 gpuTextureLod(samplerCube map, vec3 direction, float lod) {
  return textureLod(map, snapped(direction, textureSize(map, 0).x), lod);
}

vec4 gpuTextureLod(samplerCubeArray maps, vec4 place, float lod) {
  vec4 value = textureLod(maps, vec4(snapped(place.xyz, textureSize(maps, 0).x), place.w), lod);
  return vec4(unpackHalf2x16(packHalf2x16(value.xy)), unpackHalf2x16(packHalf2x16(value.zw)));
}
