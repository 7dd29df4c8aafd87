// The noise library. All of it stands on one integer hash, so that it never repeats and is the same
// on every device. Each GAIN gives its noise a standard deviation near 0.35.

const uvec3 LATTICE_PRIMES = uvec3(0x8DA6B343u, 0xD8163841u, 0xCB1AB31Fu);

// The multipliers are from Wellons' search for hashes of low bias.
uint scrambled(uint key) {
  key = (key ^ (key >> 16)) * 0x7FEB352Du;
  return (key ^ (key >> 15)) * 0x846CA68Bu;
}

vec3 quinticEase(vec3 t) { return t * t * t * (10.0 + t * (6.0 * t - 15.0)); }

// Each part is between -1 and 1.
vec3 latticeGradient(uint key) {
  key = scrambled(key);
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

// The corners of the simplex that holds a point, and the offsets from them to it.
struct Simplex {
  uvec4 keys;
  mat4x3 offsets;
};

Simplex simplexAround(vec3 x) {
  const float SKEW = 1.0 / 3.0;
  const float UNSKEW = 1.0 / 6.0;
  vec3 cell = floor(x + (x.x + x.y + x.z) * SKEW);
  vec3 offset = x - cell + (cell.x + cell.y + cell.z) * UNSKEW;
  // The path through the simplex takes the axes in order of size. Ties go to the earlier axis.
  bool xy = offset.x >= offset.y;
  bool yz = offset.y >= offset.z;
  bool xz = offset.x >= offset.z;
  bvec3 first = bvec3(xy && xz, !xy && yz, !xz && !yz);
  bvec3 second = bvec3(xy || xz, !xy || yz, !xz || !yz);
  return Simplex(latticeKey(cell) +
                     uvec4(0u, latticeStep(first), latticeStep(second), latticeStep(bvec3(true))),
                 mat4x3(offset, offset - vec3(first) + UNSKEW, offset - vec3(second) + 2.0 * UNSKEW,
                        offset - 1.0 + 3.0 * UNSKEW));
}

// Perlin's simplex noise, with the gradient in xyz and the value in w. The value has mean 0, a
// standard deviation near 0.35, and blobs about 0.7 wide.
vec4 noiseWithGradient(vec3 x) {
  const float GAIN = 38.0;
  Simplex s = simplexAround(x);
  return GAIN * (simplexCorner(s.keys[0], s.offsets[0]) + simplexCorner(s.keys[1], s.offsets[1]) +
                 simplexCorner(s.keys[2], s.offsets[2]) + simplexCorner(s.keys[3], s.offsets[3]));
}

float noise(vec3 x) { return noiseWithGradient(x).w; }

// The same noise in four dimensions, where the fourth can be time.
float noise(vec4 x) {
  const float SKEW = 0.309016994;
  const float UNSKEW = 0.138196601;
  const float GAIN = 39.0;
  const uint FOURTH_PRIME = 0x9E3779B1u;
  vec4 cell = floor(x + dot(x, vec4(SKEW)));
  vec4 offset = x - cell + dot(cell, vec4(UNSKEW));
  // Each axis is ranked by how many of the others it beats.
  vec3 xBeats = step(offset.yzw, offset.xxx);
  vec3 othersBeat = step(offset.zww, offset.yyz);
  vec4 rank = vec4(xBeats.x + xBeats.y + xBeats.z, 1.0 - xBeats) +
              vec4(0.0, othersBeat.x + othersBeat.y, 1.0 - othersBeat.x + othersBeat.z,
                   2.0 - othersBeat.y - othersBeat.z);
  float sum = 0.0;
  for (int corner = 0; corner < 5; ++corner) {
    vec4 moved = step(3.5 - float(corner), rank);
    uint key =
        scrambled(latticeKey(cell.xyz + moved.xyz) + uint(int(cell.w + moved.w)) * FOURTH_PRIME);
    vec4 gradient = vec4(ivec4(key, key << 8, key << 16, key << 24)) * exp2(-31.0);
    vec4 toCorner = offset - moved + float(corner) * UNSKEW;
    float falloff = max(0.5 - dot(toCorner, toCorner), 0.0);
    sum += falloff * falloff * falloff * dot(gradient, toCorner);
  }
  return GAIN * sum;
}

// Gradient noise along a line, with the same spread.
float noise(float x) {
  const float GAIN = 2.4;
  float cell = floor(x);
  float t = x - cell;
  uint key = uint(int(cell)) * LATTICE_PRIMES.x;
  return GAIN * mix(latticeGradient(key).x * t,
                    latticeGradient(key + LATTICE_PRIMES.x).x * (t - 1.0), quinticEase(vec3(t)).x);
}

// Perlin's noise on the cubic lattice, with the same spread.
float perlinNoise(vec3 x) {
  const float GAIN = 1.85;
  vec3 cell = floor(x);
  vec3 offset = x - cell;
  vec3 ease = quinticEase(offset);
  uint key = latticeKey(cell);
  float sum = 0.0;
  for (int i = 0; i < 8; ++i) {
    bvec3 corner = bvec3(i & 1, i & 2, i & 4);
    vec3 weight = mix(1.0 - ease, ease, corner);
    sum += weight.x * weight.y * weight.z *
           dot(latticeGradient(key + latticeStep(corner)), offset - vec3(corner));
  }
  return GAIN * sum;
}

// Worley's cells: the distance to the nearest of one point per cell, moved to a mean near 0.
float voronoiNoise(vec3 x) {
  // Points keep near enough to their lattice corners that the nearest is one of these eight.
  const float JITTER = 0.28;
  const float MEAN_DISTANCE = 0.49;  // In cells.
  const float GAIN = 2.3;
  vec3 cell = floor(x);
  uint key = latticeKey(cell);
  float nearest = 9.0;
  for (int i = 0; i < 8; ++i) {
    bvec3 corner = bvec3(i & 1, i & 2, i & 4);
    vec3 toPoint = x - cell - vec3(corner) - JITTER * latticeGradient(key + latticeStep(corner));
    nearest = min(nearest, dot(toPoint, toPoint));
  }
  // A point of a further cell is at least this far, so stopping here keeps the field continuous.
  return GAIN * (min(sqrt(nearest), 1.0 - JITTER) - MEAN_DISTANCE);
}

// The speed of curl noise: how fast simplex noise, taken as a stream function, would blow.
float curlNoise(vec3 x) {
  const float MEAN_SPEED = 2.39;
  const float GAIN = 0.34;
  return GAIN * (length(noiseWithGradient(x).xyz) - MEAN_SPEED);
}
