// Perlin's simplex noise in three dimensions, on an integer hash so that it never repeats and is
// the same on every device.

const uvec3 LATTICE_PRIMES = uvec3(0x8DA6B343u, 0xD8163841u, 0xCB1AB31Fu);

// Each part is between -1 and 1.
vec3 latticeGradient(uint key) {
  key = (key ^ (key >> 16)) * 0x7FEB352Du;
  key = (key ^ (key >> 15)) * 0x846CA68Bu;
  return vec3(ivec3(key, key << 10, key << 20)) * exp2(-31.0);
}

uint latticeKey(vec3 cell) {
  uvec3 parts = uvec3(ivec3(cell)) * LATTICE_PRIMES;
  return parts.x + parts.y + parts.z;
}

// The key is linear in the cell, so a step of 0 or 1 along each axis only adds to it.
uint latticeStep(bvec3 along) {
  uvec3 parts = mix(uvec3(0u), LATTICE_PRIMES, along);
  return parts.x + parts.y + parts.z;
}

vec4 simplexCorner(uint key, vec3 offset) {
  vec3 gradient = latticeGradient(key);
  float falloff = max(0.5 - dot(offset, offset), 0.0);
  float ramp = dot(gradient, offset);
  return falloff * falloff * vec4(falloff * gradient - 6.0 * ramp * offset, falloff * ramp);
}

// The gradient in xyz and the value in w. The value has mean 0, a standard deviation near 0.35,
// and blobs about 0.7 wide.
vec4 noiseWithGradient(vec3 x) {
  const float SKEW = 1.0 / 3.0;
  const float UNSKEW = 1.0 / 6.0;
  const float GAIN = 38.0;
  vec3 cell = floor(x + (x.x + x.y + x.z) * SKEW);
  vec3 offset = x - cell + (cell.x + cell.y + cell.z) * UNSKEW;
  // The path through the simplex takes the axes in order of size. Ties go to the earlier axis.
  bool xy = offset.x >= offset.y;
  bool yz = offset.y >= offset.z;
  bool xz = offset.x >= offset.z;
  bvec3 first = bvec3(xy && xz, !xy && yz, !xz && !yz);
  bvec3 second = bvec3(xy || xz, !xy || yz, !xz || !yz);
  uint key = latticeKey(cell);
  return GAIN * (simplexCorner(key, offset) +
                 simplexCorner(key + latticeStep(first), offset - vec3(first) + UNSKEW) +
                 simplexCorner(key + latticeStep(second), offset - vec3(second) + 2.0 * UNSKEW) +
                 simplexCorner(key + latticeStep(bvec3(true)), offset - 1.0 + 3.0 * UNSKEW));
}

float noise(vec3 x) { return noiseWithGradient(x).w; }
