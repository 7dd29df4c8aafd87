// Plates: the cells of a warped Voronoi diagram, some of which carry continents.
#include "lib/cube.glsl"
#include "solid/geology/boundaries.glsl"
#include "solid/geology/grid.glsl"

layout(location = 0) out vec4 crustOut;
layout(location = 1) out vec4 faultOut;

// Blocks of crust, each of its own thickness, which give coasts straight stretches and corners.
float terranes(vec3 x) {
  const float JITTER = 0.3;
  const float SHARPNESS = 16.0;
  const float SCRAMBLING = 37.0;  // Parts a block's thickness from its place.
  vec3 cell = floor(x);
  uint key = latticeKey(cell);
  float sum = 0.0;
  float weights = 0.0;
  for (int i = 0; i < 8; ++i) {
    bvec3 corner = bvec3(i & 1, i & 2, i & 4);
    vec3 random = latticeGradient(key + latticeStep(corner));
    vec3 toPoint = x - cell - vec3(corner) - JITTER * random;
    float weight = exp2(-SHARPNESS * dot(toPoint, toPoint));
    sum += (fract(SCRAMBLING * random.x) - 0.5) * weight;
    weights += weight;
  }
  return sum / weights;
}

Tectonics tectonicsAt(vec3 p, Variation vary) {
  const FractalNoise BENDS = FractalNoise(1.1, 0.36, 4, 10.0);
  const float BEND_REACH = 0.05;
  const float CONTINENT_SHARPNESS = 12.0;
  const vec2 JUNCTION = vec2(0.0, 0.08);  // Within this, a third plate's boundaries blend in.
  vec3 q = warped(p, BENDS, BEND_REACH);
  // The three nearest plates, in order.
  ivec3 nearest = ivec3(0);
  vec3 cosines = vec3(-2.0);
  float continental = 0.0;
  float weights = 0.0;
  for (int i = 0; i < plateCount; ++i) {
    Plate plate = plateOf(i);
    float cosine = dot(q, plate.centre);
    float weight = exp2(CONTINENT_SHARPNESS * cosine);
    continental += plate.continental * weight;
    weights += weight;
    bvec3 nearer = greaterThan(vec3(cosine), cosines);
    nearest = mix(nearest, mix(ivec3(i), nearest.xxy, bvec3(false, nearer.xy)), nearer);
    cosines = mix(cosines, mix(vec3(cosine), cosines.xxy, bvec3(false, nearer.xy)), nearer);
  }
  Tectonics t = Tectonics(continental / weights, 0.0, 0.0, 0.0, 0.0, 0.0);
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
  const FractalNoise BROAD = FractalNoise(1.5, 0.55, 3, 6.0);
  const FractalNoise COASTAL = FractalNoise(11.0, 0.62, 4, 7.0);
  const float BROAD_WEIGHT = 0.42;
  const float LARGE_TERRANE_FREQUENCY = 3.3;
  const float LARGE_TERRANE_WEIGHT = 0.42;
  const float SMALL_TERRANE_FREQUENCY = 8.0;
  const float SMOOTH_SMALL_TERRANE_WEIGHT = 0.12;  // On a smooth coast.
  const float RAGGED_SMALL_TERRANE_WEIGHT = 0.3;   // On a ragged coast.
  const float SMOOTH_COASTAL_WEIGHT = 0.025;
  const float RAGGED_COASTAL_WEIGHT = 0.17;
  vec4 weights = mix(
      vec4(BROAD_WEIGHT, LARGE_TERRANE_WEIGHT, SMOOTH_SMALL_TERRANE_WEIGHT, SMOOTH_COASTAL_WEIGHT),
      vec4(BROAD_WEIGHT, LARGE_TERRANE_WEIGHT, RAGGED_SMALL_TERRANE_WEIGHT, RAGGED_COASTAL_WEIGHT),
      ragged);
  return dot(weights,
             vec4(worldFractal(p, BROAD), terranes(p * LARGE_TERRANE_FREQUENCY + offset),
                  terranes(p * SMALL_TERRANE_FREQUENCY - offset), worldFractal(p, COASTAL)));
}

// Worn ranges, where plates met long ago.
float oldRanges(vec3 p, float presence) {
  const float FREQUENCY = 1.7;
  const Bump RANGE = Bump(0.2, 0.0, 0.07);
  const vec2 PRESENT = vec2(0.0, 0.4);
  const float FOLD_FREQUENCY_ALONG = 7.0;
  const float FOLD_FREQUENCY_ACROSS = 12.0;
  const float FOLD_STRENGTH = 1.5;
  float s = worldNoise(p, FREQUENCY, 8.0);
  return bumpAt(RANGE, s) * rising(PRESENT, presence) *
         (1.0 +
          FOLD_STRENGTH * noise(p * FOLD_FREQUENCY_ALONG + s * FOLD_FREQUENCY_ACROSS + offset));
}

void main() {
  const float SPEED_FREQUENCY = 2.0;
  const float WIDTH_FREQUENCY = 2.6;
  const float SCALLOP_FREQUENCY = 2.2;
  const float RAGGEDNESS_FREQUENCY = 2.3;
  const vec2 RAGGED = vec2(-0.04, 0.66);
  const float GLACIATION = 0.6;  // Ice has carved the coasts near the poles.
  const FractalNoise TERRANE_BENDS = FractalNoise(4.0, 0.0, 1, 20.0);
  const float TERRANE_BEND_REACH = 0.009;
  vec3 p = planetPlace(texelDirection());
  Variation vary =
      Variation(worldNoise(p, SPEED_FREQUENCY, 0.0), worldNoise(p, WIDTH_FREQUENCY, 1.0),
                worldNoise(p, SCALLOP_FREQUENCY, 2.0));
  Tectonics t = tectonicsAt(p, vary);
  float ragged =
      rising(RAGGED, worldNoise(p, RAGGEDNESS_FREQUENCY, 5.0) + GLACIATION * p.y * p.y + t.uplift);
  vec3 q = warped(p, TERRANE_BENDS, TERRANE_BEND_REACH);
  crustOut =
      packCrust(CrustTexel(t.crust + crustNoise(q, ragged),
                           max(t.uplift + oldRanges(q, vary.speed), 0.0), t.seaFloor, t.arc));
  faultOut = packFault(FaultTexel(t.lane, t.rift, vary.width, ragged));
}
