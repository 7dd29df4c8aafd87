// The clouds of the WEATHER model: coarse maps say what kinds there are, and pixels add detail.
#include "clouds/weather/parameters.glsl"
#include "lib/sampling.glsl"
#include "lib/smooth_cube.glsl"

// The way back to where each pattern of detail was laid down, and the level of fronts or of
// thunder.
uniform samplerCube firstCloudOrigins;
uniform samplerCube secondCloudOrigins;
uniform samplerCube cloudKinds;  // The levels of sheets, puffs and cirrus, and the veil's streaks.
uniform vec4 cloudPatterns[2];   // Each one's place in the noise, and its weight.

// Wisps, billows and cells. Finer octaves are lower and shorter-lived, so the wind stretches them
// less.
vec3 cloudDetail(vec3 here, vec3 carried, vec3 start, float spacing) {
  const vec2 FREQUENCIES = vec2(30.0, 2.1);          // The first, and the lacunarity.
  const vec3 PERSISTENCES = vec3(0.8, 0.58, 200.0);  // The second from this frequency on.
  const float FIRST_AMPLITUDE = 0.6;
  const vec2 CELL_FREQUENCIES = vec2(35.0, 130.0);
  const vec3 GAINS = vec3(0.16, 0.5, 1.9);  // Billows from the gradient and the value; cells.
  const float CURDLING = 0.07;              // Each octave bends the next.
  vec3 sum = vec3(0.0);
  float frequency = FREQUENCIES.x;
  float amplitude = FIRST_AMPLITUDE;
  vec3 bend = vec3(0.0);
  do {
    vec4 n = noiseWithGradient((here + carried) * frequency + start + bend) *
             resolved(frequency, spacing);
    sum += amplitude *
           vec3(n.w, dot(GAINS.xy, n.xw), GAINS.z * n.w * rising(CELL_FREQUENCIES, frequency));
    bend = CURDLING * n.xyz;
    start += OCTAVE_SHIFT;
    carried *= 0.5;
    amplitude *= frequency < PERSISTENCES.z ? PERSISTENCES.x : PERSISTENCES.y;
    frequency *= FREQUENCIES.y;
  } while (visible(frequency, spacing));
  return sum;
}

// The optical depth of all kinds together.
float cloudDepth(float frontLevel, float thunderLevel, vec3 levels, vec3 detail) {
  const vec3 FRONTS = vec3(0.3, 0.55, 1.2);    // Wisps; depth for the level and for its square.
  const vec2 THUNDER = vec2(0.5, 2.0);         // Billows, and depth.
  const vec3 SHEETS = vec3(0.25, 0.26, 0.32);  // Cells, wisps, and depth.
  const vec2 SHEET_EDGE = vec2(-0.15, 0.55);
  const vec2 CLOSED_CELLS = vec2(-0.2, 0.9);
  const vec2 SHEET_MOTTLING = vec2(0.8, 0.5);      // By billows and by the cirrus.
  const vec3 PUFFS = vec3(0.62, 0.35, 0.48);       // Cells, wisps, and depth.
  const vec4 CIRRUS = vec4(0.4, 0.7, 0.2, 0.024);  // Level, wisps, softness and depth.
  float front = max(frontLevel + FRONTS.x * detail.x, 0.0);
  float thunder = max(thunderLevel + THUNDER.x * detail.y, 0.0);
  float sheet = rising(SHEET_EDGE, levels.x + SHEETS.x * detail.z * within(CLOSED_CELLS, levels.x) +
                                       SHEETS.y * detail.x);
  float puffs = max(levels.y + dot(PUFFS.xy, detail.zx), 0.0);
  float cirrus = levels.z + CIRRUS.x + CIRRUS.y * detail.x;
  return front * (FRONTS.y + FRONTS.z * front) + THUNDER.y * square(thunder) +
         SHEETS.z * sheet * max(1.0 + dot(SHEET_MOTTLING, vec2(detail.y, levels.z)), 0.0) +
         PUFFS.z * puffs + CIRRUS.w * (cirrus + length(vec2(cirrus, CIRRUS.z)));
}

vec4 cloudsAt(vec3 p, float footprint) {
  const float DEPTH_GAIN = 0.22;  // For a unit of density.
  vec3 here = turnedEast(p, -cloudTurn);
  vec4 first = roundedCube(firstCloudOrigins, p);
  vec4 second = roundedCube(secondCloudOrigins, p);
  vec4 kinds = roundedCube(cloudKinds, p);
  vec3 detail = vec3(0.0);
  int i = 0;
  do {
    vec4 pattern = i == 0 ? cloudPatterns[0] : cloudPatterns[1];
    detail +=
        pattern.w * cloudDetail(here, i == 0 ? first.xyz : second.xyz, pattern.xyz, footprint);
  } while (++i < 2);
  float depth = DEPTH_GAIN * cloudDensity * cloudDepth(first.w, second.w, kinds.xyz, detail);
  // Thick cloud nears white slowly, as light scattered many times does.
  vec4 cloud = vec4(cloudColor.rgb, 1.0) * depth * inversesqrt(1.0 + depth * (depth + 0.5));
#if VEIL
  const vec2 STREAKED = vec2(-1.0, 1.3);
  const float VEIL_WISPS = 0.16;
  vec3 haze = mix(cloudColor.rgb, veil.rgb, rising(STREAKED, kinds.w + VEIL_WISPS * detail.x));
  cloud = mix(cloud, vec4(haze, 1.0), veil.a);
#endif
  return cloud * cloudColor.a;
}

float cloudShadowAt(vec3 p, float footprint) {
  const float SOFTNESS = 2.5;  // In samples.
  return cloudsAt(p, SOFTNESS * footprint).a;
}
