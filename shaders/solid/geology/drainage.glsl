// Drainage, from a coarse grid to a fine one. Each texel of land drains to a lower neighbour, its
// receiver, and no pass ever breaks that, so every river reaches a sink.
//
// A texel holds its height, the runoff of all that drains through it, its receiver's label (0 for
// none) and its own label.
#include "lib/cube.glsl"
#include "solid/geology/grid.glsl"
#include "solid/geology/parameters.glsl"

uniform samplerCube drainageMap;
uniform samplerCube bedrockMap;
uniform samplerCube climateMap;
uniform sampler2D quantiles;

const float LEAST_GRADIENT = 0.01;  // Of a river, or of the floor of a filled hollow.

// One of the eight.
vec2 neighbourStep(int index) {
  int cell = index + index / 4;
  return vec2(cell % 3, cell / 3) - 1.0;
}

// A whole number that tells a texel from those around it, on whichever face they are.
float labelOf(vec3 centre) {
  const float INSIDE = 0.4999;  // Keeps the face's own axis off the edge of a cell.
  vec3 extent = abs(centre);
  vec3 texel = floor(centre / max(extent.x, max(extent.y, extent.z)) * INSIDE * faceSide);
  return 1.0 + float(scrambled(latticeKey(texel + floor(offset))) >> 21);
}

// Filtered reads are not quite exact.
bool sameLabel(float a, float b) { return abs(a - b) < 0.5; }

// Rivers end at this height.
float baseLevel() { return texelFetch(quantiles, ivec2(0), 0).x; }

// In steradians under Earth's mean rain.
float runoff(vec3 p) {
  const float DESERT_RAIN = 0.12;
  vec3 extent = abs(p);
  float major = max(extent.x, max(extent.y, extent.z));
  return square(2.0 / faceSide) * major * major * major *
         (DESERT_RAIN + textureLod(climateMap, p, 0.0).x);
}

// The bedrock, filled or cut down so that it stands above a receiver `gap` away, but no steeper
// than the stream power law allows: the more water that a slope carries, the gentler it is.
float erodedHeight(float bedrock, float receiver, float gap, float flow) {
  const vec2 STEEPNESS = vec2(0.002, 0.2);  // At base level, and added for each unit of height.
  const vec2 EROSION = vec2(0.6, 7.0);      // Its usual value, and the stops that its range spans.
  float limit = exp2(EROSION.y * (EROSION.x - erosion)) * inversesqrt(flow + 1e-7) *
                (STEEPNESS.x + STEEPNESS.y * max(bedrock - baseLevel(), 0.0));
  return clamp(bedrock, receiver + LEAST_GRADIENT * gap,
               receiver + max(limit, 2.0 * LEAST_GRADIENT) * gap);
}
