// Plates: the cells of a warped Voronoi diagram, some of which carry continents.
#include "lib/cube.glsl"
#include "solid/geology/boundaries.glsl"
#include "solid/geology/grid.glsl"

layout(location = 0) out vec4 crustOut;  // Tectonics' crust, uplift, seaFloor and arc.
layout(location = 1) out vec4 faultOut;  // Its lane and rift, a broad noise, and ragged coasts.

// Blocks of crust, each of its own thickness, which give coasts straight stretches and corners.
float terranes(vec3 x) {
  const float JITTER = 0.3;
  const float SHARPNESS = 16.0;
  const float SCRAMBLING = 37.0;  // Parts a block's thickness from its place.
  vec3 cell = floor(x);
  uint key = latticeKey(cell);
  vec2 sum = vec2(0.0);
  for (int i = 0; i < 8; ++i) {
    bvec3 corner = bvec3(i & 1, i & 2, i & 4);
    vec3 random = latticeGradient(key + latticeStep(corner));
    vec3 toPoint = x - cell - vec3(corner) - JITTER * random;
    sum += vec2(fract(SCRAMBLING * random.x) - 0.5, 1.0) * exp2(-SHARPNESS * dot(toPoint, toPoint));
  }
  return sum.x / sum.y;
}

Tectonics tectonicsAt(vec3 p, vec3 vary) {
  const vec4 BENDS = vec4(1.1, 0.36, 4.0, 10.0);
  const float BEND_REACH = 0.05;
  const float CONTINENT_SHARPNESS = 12.0;
  const vec2 JUNCTION = vec2(0.0, 0.08);  // Within this, a third plate's boundaries blend in.
  vec3 q = warped(p, BENDS, BEND_REACH);
  // The three nearest plates, in order.
  ivec3 nearest = ivec3(0);
  vec3 cosines = vec3(-2.0);
  vec2 continent = vec2(0.0);
  for (int i = 0; i < plateCount; ++i) {
    float cosine = dot(q, plates[i].xyz);
    continent += vec2(plates[i].w, 1.0) * exp2(CONTINENT_SHARPNESS * cosine);
    bvec3 nearer = greaterThan(vec3(cosine), cosines);
    nearest = mix(nearest, mix(ivec3(i), nearest.xxy, bvec3(false, nearer.xy)), nearer);
    cosines = mix(cosines, mix(vec3(cosine), cosines.xxy, bvec3(false, nearer.xy)), nearer);
  }
  Tectonics t = Tectonics(continent.x / continent.y, 0.0, 0.0, 0.0, 0.0, 0.0);
  float second = 0.5 * within(JUNCTION, cosines.y - cosines.z);
  float third = 0.5 * within(JUNCTION, cosines.x - cosines.z);
  int i = 0;
  do {
    addBoundary(p, q,
                i == 0   ? nearest.xy
                : i == 1 ? nearest.xz
                         : nearest.yz,
                i == 0   ? 1.0 - second
                : i == 1 ? second
                         : third,
                vary, t);
  } while (++i < (second > 0.0 ? 3 : 1));
  return t;
}

float crustNoise(vec3 p, float ragged) {
  const vec4 BROAD = vec4(1.5, 0.55, 3.0, 6.0);
  const vec4 COASTAL = vec4(11.0, 0.62, 4.0, 7.0);
  const vec2 TERRANE_FREQUENCIES = vec2(3.3, 8.0);
  // Of the broad noise, the two sizes of terrane, and the fine noise.
  const vec4 SMOOTH_COAST = vec4(0.42, 0.42, 0.12, 0.025);
  const vec4 RAGGED_COAST = vec4(0.42, 0.42, 0.3, 0.17);
  return dot(mix(SMOOTH_COAST, RAGGED_COAST, ragged),
             vec4(worldFractal(p, BROAD), terranes(p * TERRANE_FREQUENCIES.x + offset),
                  terranes(p * TERRANE_FREQUENCIES.y - offset), worldFractal(p, COASTAL)));
}

// Worn ranges, where plates met long ago.
float oldRanges(vec3 p, float presence) {
  const float FREQUENCY = 1.7;
  const vec3 RANGE = vec3(0.2, 0.0, 0.07);
  const vec2 PRESENT = vec2(0.0, 0.4);
  const vec3 FOLDS = vec3(7.0, 12.0, 1.5);  // Frequencies along and across, and strength.
  float s = worldNoise(p, FREQUENCY, 8.0);
  return band(RANGE, s) * rising(PRESENT, presence) *
         (1.0 + FOLDS.z * noise(p * FOLDS.x + s * FOLDS.y + offset));
}

void main() {
  const vec4 VARY_FREQUENCIES = vec4(2.0, 2.6, 2.2, 2.3);
  const vec2 RAGGED = vec2(-0.04, 0.66);
  const float GLACIATION = 0.6;  // Ice has carved the coasts near the poles.
  const vec4 TERRANE_BENDS = vec4(4.0, 0.0, 1.0, 20.0);
  const float TERRANE_BEND_REACH = 0.009;
  vec3 p = planetPlace(texelDirection());
  vec3 vary = vec3(worldNoise(p, VARY_FREQUENCIES.x, 0.0), worldNoise(p, VARY_FREQUENCIES.y, 1.0),
                   worldNoise(p, VARY_FREQUENCIES.z, 2.0));
  Tectonics t = tectonicsAt(p, vary);
  float ragged =
      rising(RAGGED, worldNoise(p, VARY_FREQUENCIES.w, 5.0) + GLACIATION * p.y * p.y + t.uplift);
  vec3 q = warped(p, TERRANE_BENDS, TERRANE_BEND_REACH);
  crustOut = vec4(t.crust + crustNoise(q, ragged), max(t.uplift + oldRanges(q, vary.x), 0.0),
                  t.seaFloor, t.arc);
  faultOut = vec4(t.lane, t.rift, vary.y, ragged);
}
