// A world with a surface: elevation and moisture pick a colour from a table, and ice, craters and
// lights go on top.
#include "lib/field.glsl"
#include "lib/surface.glsl"
#include "solid/materials.glsl"
#include "solid/noise/craters.glsl"

uniform vec4 elevationField[6];
uniform vec4 moistureField[6];
uniform vec3 offset;
uniform float climate;

// A belt is its latitude and half width in radians, and the moisture that it adds.
float beltMoisture(vec3 belt, float latitude) {
  return belt.z * bell((abs(latitude) - belt.x) / belt.y);
}

// Rain at the equator and in the westerlies, deserts between them, and drier land far inland.
float climateMoisture(float latitude, float level) {
  const vec3 TROPICS = vec3(0.0, 0.2, 0.3);
  const vec3 DESERTS = vec3(0.45, 0.17, -0.36);
  const vec3 WESTERLIES = vec3(0.95, 0.25, 0.14);
  const float AT_COAST = 0.12;
  const float INLAND_DRYING = 0.5;  // For each unit of height, up to the next.
  const float DRIEST_LEVEL = 0.5;
  return beltMoisture(TROPICS, latitude) + beltMoisture(DESERTS, latitude) +
         beltMoisture(WESTERLIES, latitude) + AT_COAST -
         INLAND_DRYING * clamp(level, 0.0, DRIEST_LEVEL);
}

vec3 seaColor(float moisture, float depth) {
  const vec2 DEEP_AND_SHALLOW = vec2(0.6, 1.7);  // Brightness.
  const float BOTTOM_SHARE = 0.25;               // The bottom shows through the shallows.
  const vec2 EXTINCTION = vec2(4.0, 40.0);       // Of each, for a unit of depth.
  vec3 sea = textureLod(biomeTable, vec2(moisture, 0.0), 0.0).rgb;
  return sea * mix(DEEP_AND_SHALLOW.x, DEEP_AND_SHALLOW.y, exp(-EXTINCTION.x * depth)) +
         BOTTOM_SHARE * exp(-EXTINCTION.y * depth) * sqrt(sea * biomeColor(0.0, 0.0));
}

// Of `shape`, x is the noise cells per radian and y the persistence.
float surfaceNoise(vec3 p, float footprint, vec2 shape, vec3 start, int octaves, bool ridged) {
  return fractal(p * shape.x, start, footprint * shape.x, octaves, shape.y, ridged);
}

// Molten rock under a crust of plates, which is thickest near the shore.
float lavaHeat(vec3 p, float footprint, float depth, float grain) {
  const vec2 CRACKS = vec2(22.0, 0.6);
  const vec2 UPWELLING = vec2(3.5, 0.6);
  const float AT_SHORE = 0.12;
  const vec4 HEAT = vec4(1.3, 0.55, 0.15, 0.55);  // By depth, upwelling, grain and cracks.
  float cracks = surfaceNoise(p, footprint, CRACKS, offset, 4, true);
  float upwelling = surfaceNoise(p, footprint, UPWELLING, -offset, 3, false);
  return clamp(AT_SHORE + HEAT.x * depth + HEAT.y * upwelling + HEAT.z * grain + HEAT.w * cracks,
               0.0, 1.0);
}

// People keep to mild, damp lowland, and most of all to coasts.
float habitability(float mildLand, float moisture, float level, float elevation) {
  const vec2 DAMP = vec2(0.1, 0.4);
  const vec2 INLAND_AND_COAST = vec2(0.6, 0.7);
  const float COAST_FADE = 12.0;  // For a unit of height.
  const vec2 LOWLAND = vec2(0.3, 0.6);
  return mildLand * rising(DAMP, moisture) *
         (INLAND_AND_COAST.x + INLAND_AND_COAST.y * exp(-COAST_FADE * max(level, 0.0))) *
         within(LOWLAND, elevation);
}

// Towns along a web of roads, in populous regions.
float cityLights(vec3 p, float footprint, float habitable) {
  const vec2 REGIONS = vec2(7.0, 0.7);
  const vec2 ROADS = vec2(35.0, 0.7);
  const vec2 TOWNS = vec2(90.0, 0.85);
  // Values of those noises.
  const float EMPTY_BELOW = 0.25;
  const vec2 REGION_EDGE = vec2(0.0, 0.7);
  const vec2 ROAD_EDGE = vec2(0.15, 0.55);
  const vec2 TOWN_EDGE = vec2(-0.1, 0.8);
  const vec2 CROWDING = vec2(0.35, 0.2);    // Added where populous, and taken off everywhere.
  const vec3 LIGHT = vec3(0.03, 0.3, 0.7);  // Of the country, of a town, and added on a road.
  float regions = surfaceNoise(p, footprint, REGIONS, -offset, 3, false);
  float populous = rising(REGION_EDGE, habitable * (cities + regions) - EMPTY_BELOW);
  float roads = rising(ROAD_EDGE, surfaceNoise(p, footprint, ROADS, offset.yzx, 2, true));
  float towns = surfaceNoise(p, footprint, TOWNS, offset.zxy, 3 + DETAIL, false);
  towns = square(rising(TOWN_EDGE, towns + CROWDING.x * populous - CROWDING.y));
  return populous * (LIGHT.x + towns * (LIGHT.y + LIGHT.z * roads));
}

// Shares of ice in x, and in y of the tundra that the land turns to on the way. Ice reaches further
// over land and up mountains. At 90 degrees there is none at all.
vec2 frostAt(float latitude, float level, float land, float wetness, float grain) {
  const float ROOM_PER_RADIAN = 6.0;
  // In radians of latitude.
  const vec4 REACH = vec4(0.3, 0.06, 0.25, 0.05);  // By height, land, wetness and grain.
  const vec2 ICE_EDGE = vec2(0.0, 0.07);
  const vec2 TUNDRA_EDGE = vec2(-0.25, 0.05);
  float room = min((0.5 * PI - iceLatitude) * ROOM_PER_RADIAN, 1.0);
  float reach =
      REACH.x * max(level, 0.0) + REACH.y * land + REACH.z * (wetness - 0.5) + REACH.w * grain;
  float cold = abs(latitude) - iceLatitude + room * reach;
  return vec2(rising(ICE_EDGE, cold), room * rising(TUNDRA_EDGE, cold));
}

Surface surfaceAt(vec3 p, float footprint) {
  const vec2 GRAIN = vec2(30.0, 0.75);
  const float GRAIN_MOISTURE = 0.07;
  const vec2 BRIGHTENING = vec2(0.22, 0.8);      // In stops: by grain, and by ejecta.
  const vec3 TUNDRA = vec3(0.3, 0.55, 0.7);      // Its place in the table, and its opacity.
  const vec3 ICE_LIGHT = vec3(0.9, 0.12, 0.08);  // Usual, added by grain, and lost at sea.
  const float ICE_GLOSS = 0.15;

  Field terrain = fieldFrom(elevationField);
  float level = fieldLevel(terrain, ELEVATION_TYPE, p, footprint);
  float elevation = fieldValue(terrain, level);
  float ejecta = 0.0;
#if CRATERS
  // Craters fade toward the shore, which they would otherwise leave hanging.
  const vec2 SHORE_LEVELS = vec2(0.0, 0.1);
  CraterSettings settings = craterSettings();
  Cratering cratering = cratersAt(p, offset, settings.density, settings.largestRadius, footprint);
  float inland = rising(SHORE_LEVELS, level);
  elevation = clamp(elevation + settings.depth * cratering.height * inland, 0.0, 1.0);
  ejecta = cratering.brightness * inland;
#endif
  // The shore is as sharp as the samples allow.
  float land = smoothstep(-1.0, 1.0, level / (0.5 * sampleSpacing(vec3(level, 0.0, 0.0)) + 1e-6));

  float latitude = atan(p.y, length(p.xz));
  Field rain = fieldFrom(moistureField);
  float wetness = fieldValue(rain, fieldLevel(rain, MOISTURE_TYPE, p, footprint));
  float grain = surfaceNoise(p, footprint, GRAIN, offset, 4 + DETAIL, false);
  float moisture = clamp(
      wetness + climate * climateMoisture(latitude, level) + GRAIN_MOISTURE * grain, 0.0, 1.0);

  vec3 ground =
      biomeColor(moisture, elevation) * exp2(BRIGHTENING.x * grain + BRIGHTENING.y * ejecta);
  vec3 sea = seaColor(wetness, max(-level, 0.0));
  vec3 glow = vec3(0.0);
#if SEA_GLOWS
  const float MOLTEN_ALBEDO = 0.5;  // Against the sea's colour.
  const float CRUST_GAIN = 2.0;     // A dimmer sea has less crust.
  float heat = lavaHeat(p, footprint, max(-level, 0.0), grain);
  glow = lavaGlow(sea, heat, level, land);
  sea = mix(sea, mix(biomeColor(moisture, 0.0), MOLTEN_ALBEDO * sea, heat * heat),
            min(CRUST_GAIN * seaGlow, 1.0));
#endif

  vec2 frost = frostAt(latitude, level, land, wetness, grain);
  float ice = frost.x;
  ground = mix(ground, mix(ground, biomeColor(TUNDRA.x, TUNDRA.y), TUNDRA.z), frost.y);
  vec3 color =
      mix(mix(sea, ground, land),
          iceColor * (ICE_LIGHT.x + ICE_LIGHT.y * grain - ICE_LIGHT.z * (1.0 - land)), ice);
#if CITIES
  float habitable = habitability(land * (1.0 - frost.y), moisture, level, elevation);
  glow += cityColor * cityLights(p, footprint, habitable);
#endif
  float gloss = mix(seaGloss * (1.0 - land), ICE_GLOSS, ice);
  return Surface(min(color, 1.0), elevation, gloss, min(glow * (1.0 - ice), 1.0), moisture, 0.0);
}
