// The LAYERED painter's planet. The gas is traced back as in traced.glsl; eddies below the grid's
// scale fold what it brings, and shape it into decks of cloud.
#include "gas_giant/backtrace/backtrace.glsl"
#include "gas_giant/layered/cloud_tops.glsl"
#include "gas_giant/layered/decks.glsl"
#include "gas_giant/layered/grain.glsl"
#include "lib/filtering.glsl"

uniform samplerCube stormTextures;
uniform samplerCube stormRibbons;
uniform float folding;

// How far the small eddies move the gas, in radians.
float foldSize(float turbulence, StormTexture storm) {
  const float USUAL_SIZE = 0.0013;
  const float SIZE_BY_TURBULENCE = 0.0012;
  const float SIZE_IN_FOLDS = 0.0008;
  const float LID_CALM = 0.4;
  return folding * (USUAL_SIZE + (SIZE_BY_TURBULENCE * turbulence + SIZE_IN_FOLDS * storm.folds)) *
         (1.0 - LID_CALM * storm.smoothness);
}

// Positive is warmer. `saturation` is that of the deck, as only pigment can vary in strands.
float hueOf(Past past, BroadCloud broad, Eddies eddies, float saturation) {
  const float STRENGTH = 0.55;
  const float LID_CALM = 0.6;
  const float STRANDS_BY_LARGE_EDDIES = 0.85;
  const float STRANDS_BY_MATURE_EDDIES = 0.6;
  const float GREY = 0.1;            // The saturation below which there are none.
  const float RIBBON_COOLING = 0.8;  // Fresh cloud is bluer.
  const float POLAR_FOLD_COOLING = 0.5;
  float strands = STRANDS_BY_LARGE_EDDIES * eddies.large.wayBack.x +
                  STRANDS_BY_MATURE_EDDIES * eddies.mature.dye;
  float polarFolds = min(broad.storm.folds, 1.0) * polarShare(broad.sinLatitude);
  float cooling = RIBBON_COOLING * broad.ribbons.height + POLAR_FOLD_COOLING * polarFolds;
  return STRENGTH * past.hue * (1.0 - LID_CALM * broad.storm.smoothness) +
         max(saturation - GREY, 0.0) * strands - cooling;
}

// How far the richer and paler stretches of a band show.
float shadeStrength(float sinLatitude, StormTexture storm) {
  const float IN_TROPICS = 1.7;
  const float BEYOND_TROPICS = 0.7;
  const vec2 TROPICS_EDGE = vec2(0.25, 0.45);  // Sines of latitude.
  const float UNDER_LID = 0.3;
  return mix(IN_TROPICS, BEYOND_TROPICS, rising(TROPICS_EDGE, abs(sinLatitude))) *
         mix(1.0, UNDER_LID, storm.smoothness);
}

Surface surfaceAt(vec3 direction, float footprint) {
  const float STORM_FOLDING = 0.001;    // How far eddies bend a storm's outline, in radians.
  const float RIBBON_FOLDING = 0.0005;  // Likewise for ribbons.
  const float RIBBON_STIRRING = 0.5;    // More than this share of an interval's would kink them.
  const float RIBBON_COVER = 0.5;       // How far they hide the broad cloud.
  const float RIM_FRAYING = 0.4;        // How far cloud moves a storm's rim.
  const float SHADE_PATCHES = 0.3;
  const float ENHANCED_CONTRAST = 0.8;
  const float SMOOTH_THINNING = 0.4;  // Gaps follow the broad cloud more than its detail.

  Parcel gas = parcelAt(direction, deckAt(direction));
  gas.deck = freshShare * gas.lastDeck;
  mat4x3 stops;
  traceBack(gas, 0);
  stops[0] = gas.position;
  traceBack(gas, 1);
  stops[1] = gas.position;
  vec3 intervalAgo = gas.earlier;
  traceBack(gas, 2);
  stops[2] = gas.position;
  traceBack(gas, 3);
  stops[3] = gas.position;
  Eddies eddies = eddiesAt(stops);
  vec3 path = eddyPath(direction, eddies);
  vec3 folded = direction + STORM_FOLDING * path;
  StormTexture storm = unpackStormTexture(filtered(stormTextures, folded));
  Zone zone = zoneAt(direction.y);
  gas.position += path * foldSize(zone.turbulence, storm);
  traceBack(gas, 4);
  Past past = pastBehind(gas);

  float grain = grainAt(direction, stops, newestInterval);
  vec3 laid = mix(turnedEast(direction, -zone.angularSpeed), intervalAgo, RIBBON_STIRRING);
  Ribbons ribbons = ribbonsOf(unpackRibbons(filtered(stormRibbons, laid + RIBBON_FOLDING * path)),
                              eddies, sampleSpacing(laid));
  BroadCloud broad =
      BroadCloud((gas.height + past.height) * (1.0 - RIBBON_COVER * ribbons.inside) + storm.height,
                 zone.turbulence, zone.vorticity, past.hue + SHADE_PATCHES * past.shade,
                 direction.y, storm, ribbons);
  CloudTops tops = cloudTopsOf(broad, eddies, grain);
  float strength = (gas.deck.a + past.deck.a) * contrast * (1.0 + ENHANCED_CONTRAST * enhancement);
  float height = strength * tops.height;
  float tone = softLimit(height);

  vec3 color = gas.deck.rgb * past.unstained + past.deck.rgb;
  color = withStormBody(color, stormBodyAt(folded), RIM_FRAYING * tone);
  Shade shade = shadeOf(past.shade * shadeStrength(direction.y, storm));

  float polar = polarShare(direction.y);
  float thinning = max(-softLimit(mix(height, strength * broad.height, SMOOTH_THINNING)), 0.0);
  vec3 root = thinned(sqrt(max(color * shade.gain, 1e-6)), shade.pigment, thinning, direction.y,
                      storm.smoothness);
  float hue = hueOf(past, broad, eddies, 1.0 - root.b / brightest(root));
  root = tinted(whitened(root, tone, polar, storm.smoothness), hue);
  root = withRelief(root, direction, height, strength * tops.crevice);
  root = speckled(root, strength * tops.speckle);
  root = withPuffs(root, direction, storm.convection + tone, tops.clustering, grain, strength);
  vec3 albedo = withHaze(root * root, direction);
#if ENHANCED
  root = enhanced(sqrt(albedo), tone, direction.y);
  albedo = root * root;
#endif

  Surface surface = mattSurface(min(albedo, 1.0), 0.5 + 0.5 * tone);
#if GLOW
  surface.emission = glowAt(direction, shaded(color, shade), tone, storm.convection);
#endif
  return surface;
}
