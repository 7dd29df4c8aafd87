// What a solid world is made of, in either model. See MaterialUniforms in C++.
#include "lib/math.glsl"

uniform sampler2D biomeTable;  // Moisture along x and elevation along y. Row 0 is the sea.
uniform float iceLatitude;     // Radians.
uniform vec3 iceColor;
uniform vec3 craters;  // Read it through craterSettings.
uniform float seaGloss;
uniform float seaGlow;
uniform float cities;
uniform vec3 cityColor;

struct CraterSettings {
  float density;
  float largestRadius;  // Radians.
  float depth;          // Scales the relief of every crater.
};

CraterSettings craterSettings() { return CraterSettings(craters.x, craters.y, craters.z); }

bool hasIce() { return iceLatitude < 0.5 * PI - 1e-4; }

vec3 biomeColor(float moisture, float elevation) {
  float firstLandRow = 1.5 / float(textureSize(biomeTable, 0).y);
  return textureLod(biomeTable, vec2(moisture, max(elevation, firstLandRow)), 0.0).rgb;
}

// Hotter rock shifts from the sea's colour toward white, weakest channel last.
vec3 lavaGlow(vec3 sea, float heat, float level, float land) {
  const float COLD_SATURATION = 1.5;  // The exponent of the hue.
  const float SATURATION_LOST_TO_HEAT = 0.95;
  const float SHORE_GLOW = 0.12;
  const float SHORE_FADE = 40.0;  // For a unit of height.
  vec3 hue = sea / max(max(sea.r, sea.g), max(sea.b, 1e-4));
  vec3 glow = seaGlow * heat * heat *
              pow(max(hue, 1e-4), vec3(COLD_SATURATION - SATURATION_LOST_TO_HEAT * heat));
  return glow * mix(1.0, SHORE_GLOW * exp(-SHORE_FADE * max(level, 0.0)), land);
}
