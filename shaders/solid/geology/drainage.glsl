// Drainage, from a coarse grid to a fine one. Each texel of land drains to a lower neighbour, its
// receiver, and no pass ever breaks that, so every river reaches a sink.
#include "lib/cube.glsl"
#include "solid/geology/grid.glsl"
#include "solid/geology/parameters.glsl"
#include "solid/geology/texels.glsl"

uniform samplerCube drainageMap;
uniform samplerCube bedrockMap;
uniform samplerCube climateMap;
uniform sampler2D quantiles;

const float LEAST_GRADIENT = 0.01;  // Of a river, or of the floor of a filled hollow.

DrainageTexel drainageAt(vec3 p) { return unpackDrainage(textureLod(drainageMap, p, 0.0)); }
BedrockTexel bedrockAt(vec3 p) { return unpackBedrock(textureLod(bedrockMap, p, 0.0)); }

// The step to one of a texel's eight neighbours.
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

// Lava covers bedrock whose floodLevel is below this.
float lavaLevel() { return texelFetch(quantiles, ivec2(0), 0).y; }

// In steradians under Earth's mean rain.
float runoff(vec3 p) {
  const float DESERT_RAIN = 0.12;
  vec3 extent = abs(p);
  float major = max(extent.x, max(extent.y, extent.z));
  return square(2.0 / faceSide) * major * major * major *
         (DESERT_RAIN + unpackClimate(textureLod(climateMap, p, 0.0)).rain);
}

// The bedrock, filled or cut down so that it stands above a receiver `gap` away, but no steeper
// than the stream power law allows: the more water that a slope carries, the gentler it is.
float erodedHeight(float bedrock, float receiver, float gap, float flow) {
  const float BASE_STEEPNESS = 0.002;  // At base level.
  const float STEEPNESS_PER_HEIGHT = 0.2;
  const float USUAL_EROSION = 0.6;
  const float EROSION_STOPS = 7.0;  // Halvings of the slope as `erosion` goes from 0 to 1.
  float limit = exp2(EROSION_STOPS * (USUAL_EROSION - erosion)) * inversesqrt(flow + 1e-7) *
                (BASE_STEEPNESS + STEEPNESS_PER_HEIGHT * max(bedrock - baseLevel(), 0.0));
  return clamp(bedrock, receiver + LEAST_GRADIENT * gap,
               receiver + max(limit, 2.0 * LEAST_GRADIENT) * gap);
}
