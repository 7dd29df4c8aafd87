// Eddies too small for the planet's grid, from tiles of simulated turbulence in several octaves.
// See gas_giant::SubgridTurbulence.
//
// A tile cannot cover a sphere, so there are two conformal charts: Mercator's for low latitudes
// and a stereographic one for each cap. Each octave changes chart at a latitude of its own and
// fades out across the join, which the other octaves hide.
#include "gas_giant/flow/zones.glsl"
#include "gas_giant/layered/turbulence.h"
#include "lib/noise.glsl"
#include "lib/sampling.glsl"
#include "lib/sphere.glsl"

uniform sampler2D youngTile;
uniform sampler2D matureTile;
// Read these two through unpackEddyLayer.
uniform vec4 newerLayer;
uniform vec4 olderLayer;
uniform float newerShare;

// One of the two layers of eddies, of which the newer fades in as the older fades out.
struct EddyLayer {
  vec3 offset;  // Random, into the tiles.
  float age;    // The intervals that have ended since it was laid.
};

EddyLayer unpackEddyLayer(vec4 v) { return EddyLayer(v.xyz, v.w); }

// Eddies of one size. Each value is in standard deviations.
struct EddyOctave {
  float vorticity;
  vec2 wayBack;  // To where the gas lately was, along the tile's axes.
  float dye;     // A passive tracer that the eddies have stirred.
};

// Seen as a height, the way back along either axis makes billows with sharp creases.
float billowOf(EddyOctave eddy) { return eddy.wayBack.y; }

EddyOctave weightedSum(float weightA, EddyOctave a, float weightB, EddyOctave b) {
  return EddyOctave(weightA * a.vorticity + weightB * b.vorticity,
                    weightA * a.wayBack + weightB * b.wayBack, weightA * a.dye + weightB * b.dye);
}

struct Eddies {
  EddyOctave mature;  // About 4 degrees apart at the equator, with lone vortices.
  EddyOctave large;   // 2.5 degrees.
  EddyOctave medium;  // 0.7 degrees.
  EddyOctave small;   // 0.2 degrees, with those of 0.05 in the largest pictures.
};

// Charts are scaled and turned by complex factors. Whole numbers keep the date line seamless, and
// the turn keeps a tile from repeating along a parallel.
const vec2 TILES_AROUND = vec2(7.0, 2.0);
const vec2 MATURE_TO_LARGE = vec2(1.0, 1.0);
const vec2 NEXT_OCTAVE = vec2(3.0, 2.0);

vec2 complexProduct(vec2 a, vec2 b) { return vec2(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x); }

vec2 turnedBack(vec2 v, vec2 factor) {
  return complexProduct(v, normalize(factor) * vec2(1.0, -1.0));
}

struct Charts {
  vec2 belt;  // In tiles.
  vec2 cap;
  float beltLod;
  float capLod;
  float sinLatitude;
};

Charts chartsAt(vec3 origin) {
  const float CAP_TILES = 3.2;         // From the pole to the equator.
  const float SOUTH_CAP_SHIFT = 0.37;  // In tiles, so that the poles differ.
  const float LOD_BIAS = -0.25;
  const float JOIN_TILT = 0.012;             // Keeps the joins off the parallels.
  const vec2 UNSHEAR_FADE = vec2(0.8, 0.9);  // Sines of latitude.
  vec3 p = normalize(origin);
  float sine = clamp(p.y, -0.9999, 0.9999);
  float cosine = sqrt(1.0 - sine * sine);
  // A layer is laid leaning against the jets' shear, so that its eddies are round in mid-life.
  p = turnedEast(p, zoneAt(sine).angularSpeed * within(UNSHEAR_FADE, abs(sine)));
  vec2 mercator = vec2(atan(-p.z, p.x), log((1.0 + sine) / cosine)) / (2.0 * PI);
  float beltTilesPerRadian = length(TILES_AROUND) / (2.0 * PI * cosine);
  float capTilesPerRadian = CAP_TILES / (1.0 + abs(sine));
  float spacing = max(sampleSpacing(p), 1e-7);
  return Charts(complexProduct(mercator, TILES_AROUND),
                p.xz * capTilesPerRadian + SOUTH_CAP_SHIFT * sign(sine),
                log2(spacing * kTileSide * beltTilesPerRadian) + LOD_BIAS,
                log2(spacing * kTileSide * capTilesPerRadian) + LOD_BIAS,
                abs(sine) + JOIN_TILT * p.x);
}

// A quadratic B-spline of the largest level. Samplers filter 8-bit texels to 8 bits, whose steps
// show as terraces when a tile is magnified.
vec4 magnifiedTile(sampler2D tile, vec2 place) {
  vec2 texel = fract(place) * kTileSide;
  vec2 t = fract(texel);
  vec3 weightsX = vec3(0.5 * square(1.0 - t.x), 0.5 + t.x * (1.0 - t.x), 0.5 * square(t.x));
  vec3 weightsY = vec3(0.5 * square(1.0 - t.y), 0.5 + t.y * (1.0 - t.y), 0.5 * square(t.y));
  vec4 sum = vec4(0.0);
  for (int i = 0; i < 9; ++i) {
    ivec2 neighbour = (ivec2(texel) + ivec2(i % 3, i / 3) - 1) & (kTileSide - 1);
    sum += weightsX[i % 3] * weightsY[i / 3] * texelFetch(tile, neighbour, 0);
  }
  return sum;
}

// Blends two levels only near the middle between them, so that most reads touch one.
float brilinearLod(float lod) {
  const float BLEND_WIDTH = 0.25;  // In levels.
  return floor(lod) + clamp((fract(lod) - 0.5) / BLEND_WIDTH + 0.5, 0.0, 1.0);
}

// Where an octave changes from the belt's chart to the cap's.
struct ChartJoin {
  float sinLatitude;
  float fadeWidth;  // On either side, in sines of latitude.
};

// Reads one octave, and moves the charts on to the next, which this one's eddies carry along.
// The finest octave is never magnified.
EddyOctave readOctave(sampler2D tile, vec2 offset, ChartJoin join, vec2 next, bool finest,
                      inout Charts charts) {
  const float CARRY = 2.3;  // In texels.
  bool polar = charts.sinLatitude > join.sinLatitude;
  vec2 place = (polar ? charts.cap : charts.belt) + fract(offset);
  vec4 texel = textureLod(tile, place, brilinearLod(polar ? charts.capLod : charts.beltLod));
#if DETAIL >= 5
  if (!finest) texel = magnifiedTile(tile, place);
#endif
  vec4 value = (texel * 255.0 - kTileMean) / kTileDeviation *
               smoothstep(0.0, join.fadeWidth, abs(charts.sinLatitude - join.sinLatitude));
  EddyOctave eddy = EddyOctave(value.x, value.yz, value.w);
  vec2 carried = eddy.wayBack * (CARRY / kTileSide);
  charts.belt = complexProduct(charts.belt + carried, next);
  charts.cap = complexProduct(charts.cap + carried, next);
  charts.beltLod += log2(length(next));
  charts.capLod += log2(length(next));
  return eddy;
}

Eddies layerAt(vec3 origin, vec3 offset) {
  const ChartJoin MATURE_JOIN = ChartJoin(0.905, 0.006);
  const ChartJoin LARGE_JOIN = ChartJoin(0.86, 0.008);
  const ChartJoin MEDIUM_JOIN = ChartJoin(0.83, 0.003);
  const ChartJoin SMALL_JOIN = ChartJoin(0.885, 0.001);
  const ChartJoin SMALLEST_JOIN = ChartJoin(0.87, 4e-4);
  Charts charts = chartsAt(origin);
  Eddies eddies;
  eddies.mature = readOctave(matureTile, offset.zy, MATURE_JOIN, MATURE_TO_LARGE, false, charts);
  eddies.large = readOctave(youngTile, offset.xy, LARGE_JOIN, NEXT_OCTAVE, false, charts);
  eddies.medium = readOctave(youngTile, offset.yz, MEDIUM_JOIN, NEXT_OCTAVE, false, charts);
  eddies.small = EddyOctave(0.0, vec2(0.0), 0.0);
#if DETAIL >= 2
  eddies.small = readOctave(youngTile, offset.zx, SMALL_JOIN, NEXT_OCTAVE, false, charts);
#endif
#if DETAIL >= 3
  const float SMALLEST_STRENGTH = 0.6;
  EddyOctave smallest = readOctave(youngTile, offset.xz, SMALLEST_JOIN, NEXT_OCTAVE, true, charts);
  eddies.small = weightedSum(1.0, eddies.small, SMALLEST_STRENGTH, smallest);
#endif
  return eddies;
}

// `stops` are where the gas was at the start of each of the four youngest intervals.
Eddies eddiesAt(mat4x3 stops) {
  EddyLayer newLayer = unpackEddyLayer(newerLayer);
  Eddies newer = layerAt(newLayer.age < 0.5 ? stops[0] : stops[1], newLayer.offset);
#if TWO_LAYERS
  const float LEAD_FREQUENCY = 20.0;  // Noise cells per radian.
  EddyLayer oldLayer = unpackEddyLayer(olderLayer);
  vec3 origin = oldLayer.age < 1.5 ? stops[1] : oldLayer.age < 2.5 ? stops[2] : stops[3];
  Eddies older = layerAt(origin, oldLayer.offset);
  // Some places change layer sooner than others, so the planet does not fade as one.
  float lead = softLimit(2.0 * noise(origin * LEAD_FREQUENCY + oldLayer.offset));
  float share = newerShare * (1.0 + lead * (1.0 - newerShare));
  vec2 weight = normalize(vec2(share, 1.0 - share));  // Keeps the contrast constant.
  return Eddies(weightedSum(weight.x, newer.mature, weight.y, older.mature),
                weightedSum(weight.x, newer.large, weight.y, older.large),
                weightedSum(weight.x, newer.medium, weight.y, older.medium),
                weightedSum(weight.x, newer.small, weight.y, older.small));
#else
  return newer;
#endif
}

// The way back through the eddies at p, along the sphere. Its usual length is about 1.
vec3 eddyPath(vec3 p, Eddies eddies) {
  const float MATURE_WEIGHT = 1.3;
  const float LARGE_WEIGHT = 0.6;
  const float MEDIUM_WEIGHT = 0.25;
  const float POLAR_SHRINKING = 0.5;  // Eddies are smaller there.
  vec2 path = LARGE_WEIGHT * eddies.large.wayBack +
              MEDIUM_WEIGHT * turnedBack(eddies.medium.wayBack, NEXT_OCTAVE);
  path = MATURE_WEIGHT * eddies.mature.wayBack + turnedBack(path, MATURE_TO_LARGE);
  return localFrame(p) * vec3(turnedBack(path, TILES_AROUND), 0.0) *
         (1.0 - POLAR_SHRINKING * p.y * p.y);
}
