// The LAYERED painter's planet. The gas is traced back as in traced.glsl; eddies below the grid's
// scale fold what it brings, and shape it into decks of cloud.
#include "paint/backtrace.glsl"
#include "paint/cloud_tops.glsl"
#include "paint/decks.glsl"
#include "paint/grain.glsl"

uniform samplerCube stormTextures;
uniform float folding;

// How far the small eddies move the gas, in radians.
float foldSize(float turbulence, StormTexture storm) {
  const vec3 SIZE = vec3(0.0016, 0.001, 0.003);  // Everywhere, by turbulence, and in ribbons.
  const float LID_CALM = 0.8;
  return folding * dot(SIZE, vec3(1.0, turbulence, storm.ribbons)) *
         (1.0 - LID_CALM * storm.smoothness);
}

// Positive is warmer. Toward the poles, ribbons are fresh grey cloud.
float hueOf(Past past, StormTexture storm, float polar) {
  const float STRENGTH = 0.55;
  const float LID_CALM = 0.6;
  const float RIBBON_COOLING = 0.5;
  return STRENGTH * past.hue * (1.0 - LID_CALM * storm.smoothness) -
         RIBBON_COOLING * min(storm.ribbons, 1.0) * polar;
}

Surface surfaceAt(vec3 direction) {
  const float STORM_FOLDING = 0.00065;  // How far eddies bend a storm's outline, in radians.
  const float RIM_FRAYING = 0.4;        // How far cloud moves a storm's rim.
  const float LID_SHADES = 0.3;         // Share of the band's shades that a vortex shows.
  const float SHADE_PATCHES = 0.3;
  const float ENHANCED_CONTRAST = 0.8;
  const float SMOOTH_THINNING = 0.4;  // Gaps follow the broad cloud more than its detail.
  const float SPECKLE = 0.011;

  Parcel gas = parcelAt(direction, deckAt(direction));
  gas.deck = freshShare * gas.lastDeck;
  mat4x3 stops;
  traceBack(gas, 0);
  stops[0] = gas.position;
  traceBack(gas, 1);
  stops[1] = gas.position;
  traceBack(gas, 2);
  stops[2] = gas.position;
  traceBack(gas, 3);
  stops[3] = gas.position;
  Eddies eddies = eddiesAt(stops);
  vec3 path = eddyPath(direction, eddies);
  vec3 folded = direction + STORM_FOLDING * path;
  vec4 traits = textureLod(stormTextures, folded, 0.0);
  StormTexture storm = StormTexture(traits.x, traits.y, traits.z, traits.w);
  float turbulence = zoneAt(direction.y).turbulence;
  gas.position += path * foldSize(turbulence, storm);
  traceBack(gas, 4);
  Past past = pastBehind(gas);

  float grain = grainAt(direction, stops, newestInterval);
  Weather weather = Weather(gas.height + past.height + storm.height, turbulence,
                            past.hue + SHADE_PATCHES * past.shade, direction.y, storm);
  CloudTops tops = cloudTopsOf(weather, eddies, grain);
  float strength = (gas.deck.a + past.deck.a) * contrast * (1.0 + ENHANCED_CONTRAST * enhancement);
  float height = strength * tops.height;
  float tone = softLimit(height);

  vec3 color = gas.deck.rgb * past.unstained + past.deck.rgb;
#if DETAIL >= 2
  vec4 body = roundedCube(stormBodies, folded);
#else
  vec4 body = textureLod(stormBodies, folded, 0.0);
#endif
  color = withStormBody(color, body, RIM_FRAYING * tone);
  color = shaded(color, past.shade * mix(1.0, LID_SHADES, storm.smoothness));

  float polar = polarShare(direction.y);
  float thinning = max(-softLimit(mix(height, strength * weather.height, SMOOTH_THINNING)), 0.0);
  vec3 root = thinned(sqrt(max(color, 1e-6)), thinning, direction.y, storm.smoothness);
  root = tinted(whitened(root, tone, polar), hueOf(past, storm, polar));
  root = withRelief(root, direction, height, strength * tops.crevice);
  root *= max(1.0 + SPECKLE * strength * tops.speckle, 0.0);
  root = withPuffs(root, storm.convection + tone, tops.clustering, grain, strength);
  root = enhanced(sqrt(withHaze(root * root, direction)), tone, direction.y);

  Surface surface = mattSurface(min(root * root, 1.0), 0.5 + 0.5 * tone);
#if GLOW
  surface.emission = glowAt(direction, color, tone, storm.convection);
#endif
  return surface;
}
