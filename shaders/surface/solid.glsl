// A world with a surface: elevation and moisture pick a colour from a table, and ice, craters and
// lights go on top.
#include "lib/craters.glsl"
#include "lib/field.glsl"
#include "lib/surface.glsl"

uniform vec4 elevationField[6];
uniform vec4 moistureField[6];
uniform sampler2D biomeTable;  // Moisture along x and elevation along y. Row 0 is the sea.
uniform vec3 offset;
uniform float climate;
uniform float iceLatitude;  // Radians.
uniform vec3 iceColor;
uniform vec3 craters;  // Density, size and depth.
uniform float seaGloss;
uniform float seaGlow;
uniform float cities;
uniform vec3 cityColor;

vec3 biomeColor(float moisture, float elevation) {
  float firstLandRow = 1.5 / float(textureSize(biomeTable, 0).y);
  return textureLod(biomeTable, vec2(moisture, max(elevation, firstLandRow)), 0.0).rgb;
}

// Rain at the equator and in the westerlies, deserts between them, and drier land far inland.
float climateMoisture(float latitude, float level) {
  return 0.3 * bell(latitude / 0.2) - 0.36 * bell((abs(latitude) - 0.45) / 0.17) +
         0.14 * bell((abs(latitude) - 0.95) / 0.25) + 0.12 - 0.5 * clamp(level, 0.0, 0.5);
}

vec3 seaColor(float moisture, float depth) {
  vec3 sea = textureLod(biomeTable, vec2(moisture, 0.0), 0.0).rgb;
  // The bottom shows through the shallows.
  return sea * mix(0.6, 1.7, exp(-4.0 * depth)) +
         0.25 * exp(-40.0 * depth) * sqrt(sea * biomeColor(0.0, 0.0));
}

// Molten rock under a crust of plates, which is thickest near the shore.
float lavaHeat(vec3 p, float depth, float grain) {
  float cracks = fractal(p * 22.0, offset, sampleAngle * 22.0, 4, 0.6, true);
  float upwelling = fractal(p * 3.5, -offset, sampleAngle * 3.5, 3, 0.6, false);
  return clamp(0.12 + 1.3 * depth + 0.55 * upwelling + 0.15 * grain + 0.55 * cracks, 0.0, 1.0);
}

// Towns along a web of roads, in populous regions.
float cityLights(vec3 p, float habitable) {
  float populous = smoothstep(
      0.0, 0.7,
      habitable * (cities + fractal(p * 7.0, -offset, sampleAngle * 7.0, 3, 0.7, false)) - 0.25);
  float roads =
      smoothstep(0.15, 0.55, fractal(p * 35.0, offset.yzx, sampleAngle * 35.0, 2, 0.7, true));
  float towns = fractal(p * 90.0, offset.zxy, sampleAngle * 90.0, 3 + DETAIL, 0.85, false);
  return populous * (0.03 + square(smoothstep(-0.1, 0.8, towns + 0.35 * populous - 0.2)) *
                                (0.3 + 0.7 * roads));
}

Surface surfaceAt(vec3 p) {
  Field terrain = fieldFrom(elevationField);
  float level = fieldLevel(terrain, ELEVATION_TYPE, p, sampleAngle);
  float elevation = fieldValue(terrain, level);
  float ejecta = 0.0;
#if CRATERS
  Cratering cratering = cratersAt(p, offset, craters.x, craters.y, sampleAngle);
  // Craters fade toward the shore, which they would otherwise leave hanging.
  float inland = smoothstep(0.0, 0.1, level);
  elevation = clamp(elevation + craters.z * cratering.height * inland, 0.0, 1.0);
  ejecta = cratering.brightness * inland;
#endif
  // The shore is as sharp as the samples allow.
  float land = smoothstep(-1.0, 1.0, level / (0.5 * sampleSpacing(vec3(level, 0.0, 0.0)) + 1e-6));

  float latitude = atan(p.y, length(p.xz));
  Field rain = fieldFrom(moistureField);
  float wetness = fieldValue(rain, fieldLevel(rain, MOISTURE_TYPE, p, sampleAngle));
  float grain = fractal(p * 30.0, offset, sampleAngle * 30.0, 4 + DETAIL, 0.75, false);
  float moisture =
      clamp(wetness + climate * climateMoisture(latitude, level) + 0.07 * grain, 0.0, 1.0);

  vec3 ground = biomeColor(moisture, elevation) * exp2(0.22 * grain + 0.8 * ejecta);
  vec3 sea = seaColor(wetness, max(-level, 0.0));
  vec3 glow = vec3(0.0);
#if SEA_GLOWS
  float heat = lavaHeat(p, max(-level, 0.0), grain);
  // Hotter rock shifts from the sea's colour toward white, weakest channel last.
  vec3 hue = sea / max(max(sea.r, sea.g), max(sea.b, 1e-4));
  glow = seaGlow * heat * heat * pow(max(hue, 1e-4), vec3(1.5 - 0.95 * heat));
  glow *= mix(1.0, 0.12 * exp(-40.0 * max(level, 0.0)), land);
  sea = mix(sea, mix(biomeColor(moisture, 0.0), 0.5 * sea, heat * heat), min(2.0 * seaGlow, 1.0));
#endif

  // Ice reaches further over land and up mountains. At 90 degrees there is none at all.
  float room = min((0.5 * PI - iceLatitude) * 6.0, 1.0);
  float cold = abs(latitude) - iceLatitude +
               room * (0.3 * max(level, 0.0) + 0.06 * land + 0.25 * (wetness - 0.5) + 0.05 * grain);
  float ice = smoothstep(0.0, 0.07, cold);
  // The land turns to tundra on the way.
  float tundra = room * smoothstep(-0.25, 0.05, cold);
  ground = mix(ground, mix(ground, biomeColor(0.3, 0.55), 0.7), tundra);
  vec3 color =
      mix(mix(sea, ground, land), iceColor * (0.9 + 0.12 * grain - 0.08 * (1.0 - land)), ice);
#if CITIES
  float habitable = land * (1.0 - tundra) * smoothstep(0.1, 0.4, moisture) *
                    (0.6 + 0.7 * exp(-12.0 * max(level, 0.0))) * within(0.3, 0.6, elevation);
  glow += cityColor * cityLights(p, habitable);
#endif
  float gloss = mix(seaGloss * (1.0 - land), 0.15, ice);
  return Surface(min(color, 1.0), elevation, gloss, min(glow * (1.0 - ice), 1.0), moisture);
}
