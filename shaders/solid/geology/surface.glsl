// A solid world with geology: coarse fields, the detail that they steer, and what covers the
// ground.
#include "lib/surface.glsl"
#include "solid/geology/land.glsl"
#include "solid/geology/sea.glsl"

// From 0 to 1, with the sea at 0.5. The very highest and lowest ground is squeezed in.
float storedHeight(float height) {
  return 0.5 + 0.5 * height * inversesqrt(sqrt(1.0 + square(square(height))));
}

// The top of the sea, where there is one.
float topHeight(float height) { return storedHeight(SEA > 0 ? max(height, 0.0) : height); }

float heightAt(vec3 p, float spacing) { return topHeight(heightOf(terrainAt(p, spacing))); }

// Glaciers and sea ice are bluer than snow.
vec3 frozenColor(Terrain t, float land) {
  const float BRIGHTNESS = 0.96;
  const float BRIGHTNESS_BY_GRAIN = 0.04;
  const vec3 BLUE_ICE = vec3(0.85, 0.92, 0.97);
  const float BLUE_BY_TINT = -0.8;
  const float BLUE_AT_SEA = 0.3;
  const float BLUE_ON_CRESTS = -0.3;
  const vec2 BLUE_EDGE = vec2(0.1, 0.9);
  float blue = rising(BLUE_EDGE, t.banks + BLUE_BY_TINT * t.marks.tint +
                                     BLUE_AT_SEA * (1.0 - land) + BLUE_ON_CRESTS * t.crest);
  return iceColor * (BRIGHTNESS + BRIGHTNESS_BY_GRAIN * t.grain.speckleA) *
         mix(vec3(1.0), BLUE_ICE, blue);
}

Surface surfaceAt(vec3 p, float footprint) {
  const float ICE_GLOSS = 0.15;
  const vec3 VENT_COLOR = vec3(1.0, 0.2, 0.02);
  Terrain t = terrainAt(p, footprint);
  float height = heightOf(t);
#if RAIN
  Land cover = livingLand(t);
#else
  Land cover = barrenLand(t);
#endif
  float ice = cover.ice;
  float land = 1.0;
#if SEA
  // The shore is as sharp as the samples allow.
  land = smoothstep(-1.0, 1.0, height / (0.5 * sampleSpacing(vec3(height, 0.0, 0.0)) + 1e-7));
#endif
#if SEA && RAIN
  ice = mix(seaIce(p, t, footprint), ice, land);
#endif
  float water = max(t.water, 1.0 - land);
  vec3 waterColor = mix(seaColor(t), inlandWaterColor(), land);
  vec3 glow = VENT_COLOR * square(t.heat);
#if SEA_GLOWS
  const float RIVER_HEAT = 0.8;
  const float SHORE_STEEPNESS = 6.0;  // Against the NOISE model's, for which lavaGlow is tuned.
  const float CRUST_GAIN = 2.0;       // A dimmer sea has less crust.
  float heat = mix(lavaHeat(p, t, footprint), RIVER_HEAT, land);
  glow += lavaGlow(deepColor(), heat, SEA > 0 ? SHORE_STEEPNESS * height : 1.0, 1.0 - water);
  waterColor = mix(waterColor, mix(biomeColor(1.0, 0.0), 0.5 * deepColor(), square(heat)),
                   min(CRUST_GAIN * seaGlow, 1.0));
#endif
#if CITIES
  glow += cityColor * cityLights(t, cover.moisture) * (1.0 - water);
#endif
  vec3 color = mix(mix(cover.color, waterColor, water), frozenColor(t, land), ice);
  return Surface(min(color, 1.0), topHeight(height), mix(seaGloss * water, ICE_GLOSS, ice),
                 min(glow * (1.0 - ice), 1.0), cover.moisture,
                 topHeight(height) - storedHeight(height));
}
