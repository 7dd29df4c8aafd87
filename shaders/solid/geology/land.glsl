// What covers the land: plants and soil, or rock and dust; snow; and cities.
#include "solid/geology/terrain.glsl"

struct Land {
  vec3 color;
  float moisture;
  float ice;
};

float celsiusOf(Terrain t) { return t.ground.y - LAPSE_RATE * max(heightOf(t), 0.0); }

// An ice sheet, through which crags stand, or snow on cold, wet mountains.
float landIce(Terrain t, float moisture) {
  const vec3 SHEET_REACH = vec3(0.08, 0.5, 0.04);  // In radians: on land, by height, by the grain.
  const vec2 SHEET_EDGE = vec2(0.0, 0.03);
  const vec3 CRAGS = vec3(0.3, 0.45, 0.35);  // On any mountain, on crests, and by the grain.
  const vec3 BURIAL = vec3(0.2, 0.0, 0.6);   // Of crags, and the reaches over which it grows.
  const vec2 CRAG_EDGE = vec2(0.1, 0.55);
  const vec4 SNOW_LINE =
      vec4(-20.0, 16.0, 14.0, 3.0);           // Degrees, and by moisture, crests and grain.
  const vec3 LOWLAND = vec3(15.0, 0.1, 0.5);  // Degrees colder, and the ruggedness.
  const vec2 SNOW_EDGE = vec2(0.0, 4.5);
  const vec2 UNDER_SHEET = vec2(0.0, 0.2);
  vec3 speckle = t.grain.speckle;
  float relief = sqrt(ruggedness(t));
  float sheet = t.polar + dot(SHEET_REACH, vec3(1.0, max(heightOf(t), 0.0), speckle.x));
  float crags = rising(CRAG_EDGE, relief * dot(CRAGS, vec3(1.0, t.crest, speckle.z)) -
                                      BURIAL.x * rising(BURIAL.yz, sheet));
  float snowLine = dot(SNOW_LINE, vec4(1.0, moisture, t.crest * relief, speckle.z)) -
                   LOWLAND.x * within(LOWLAND.yz, ruggedness(t));
  float snow =
      hasIce() ? rising(SNOW_EDGE, snowLine - celsiusOf(t)) * within(UNDER_SHEET, sheet) : 0.0;
  return max(rising(SHEET_EDGE, sheet) * (1.0 - crags), snow);
}

// The table's rows are zones of temperature, which height and latitude both climb.
Land livingLand(Terrain t) {
  const vec4 MOISTENING = vec4(0.07, 0.09, 0.2, 0.26);  // By grain, fine grain, crests and banks.
  const vec3 ZONES = vec3(27.0, 54.0, 0.03);  // Degrees at the first row, and to the last; grain.
  const vec2 BARE = vec2(0.1, 0.65);
  const vec4 OUTCROPS = vec4(0.9, 0.45, 0.4, -0.6);  // By relief, grain, crests and tint.
  const vec2 OUTCROP_EDGE = vec2(0.15, 0.85);
  const vec3 ROCK_STOPS = vec3(0.55, 0.5, 0.3);  // Usual, on crests, and by the grain.
  const vec2 MOTTLING = vec2(0.36, 0.1);         // Stops, under plants and on bare ground.
  const vec3 RED_SOIL = vec3(0.0, -0.28, -0.5);
  const float SOIL_UNDER_PLANTS = 0.25;
  vec3 speckle = t.grain.speckle;
  float relief = sqrt(ruggedness(t));
  // Woods and fields have edges, so the fine grain is pushed toward two levels.
  float patches = softLimit(3.0 * t.grain.fine) * rising(BARE, t.moisture);
  float moisture =
      clamp(t.moisture + dot(MOISTENING, vec4(speckle.x, 0.5 * patches, relief * t.crest, t.banks)),
            0.0, 1.0);
  float zone = clamp((ZONES.x - celsiusOf(t)) / ZONES.y + ZONES.z * speckle.y, 0.0, 1.0);
  float bare = within(BARE, moisture);
  float rock =
      bare * rising(OUTCROP_EDGE, dot(OUTCROPS, vec4(relief, speckle.z, t.crest, tintOf(t))));
  float stops = t.brightness + mix(MOTTLING.x, MOTTLING.y, bare) * speckle.y -
                rock * dot(ROCK_STOPS, vec3(1.0, t.crest, speckle.x));
  vec3 soil = RED_SOIL * tintOf(t) * mix(SOIL_UNDER_PLANTS, 1.0, bare);
  return Land(biomeColor(moisture, zone) * exp2(stops + soil), moisture, landIce(t, moisture));
}

// The table's columns run from bright dust or frost to dark rock.
Land barrenLand(Terrain t) {
  const vec3 POLAR_DUNES = vec3(0.5, -0.04, 0.06);  // Darkness, place and half width.
  const vec2 MOTTLING = vec2(0.05, 0.3);            // Everywhere, and added where the two mix.
  const float BARE_CRESTS = 0.15;
  const float BEYOND_TABLE = 0.8;  // Stops for a unit of darkness past its ends.
  const float GRAIN_STOPS = 0.08;
  const vec2 FRESH_ROCK = vec2(0.8, 0.45);  // For a stop of it: stops, and the darkness lost.
  const vec3 RED_SOIL = vec3(0.07, 0.0, -0.08);
  const vec2 CAP_EDGE = vec2(0.0, 0.012);
  const vec3 CAP =
      vec3(0.02, 0.07, 0.55);  // Its roughness; the reach and the ice that troughs take.
  vec3 speckle = t.grain.speckle;
  float polar = t.polar + CAP.x * speckle.x;
  float darkness = t.moisture * (1.0 - FRESH_ROCK.y * softLimit(t.brightness)) +
                   dust * POLAR_DUNES.x * bell((polar - POLAR_DUNES.y) / POLAR_DUNES.z);
  darkness += (speckle.x + t.grain.fine) *
                  (MOTTLING.x + MOTTLING.y * max(darkness * (1.0 - darkness), 0.0)) +
              BARE_CRESTS * sqrt(ruggedness(t)) * t.crest;
  float column = clamp(darkness, 0.0, 1.0);
  float stops = GRAIN_STOPS * speckle.y + FRESH_ROCK.x * t.brightness +
                0.5 * BEYOND_TABLE * softLimit(2.0 * (column - darkness));
  vec3 color =
      biomeColor(column, clamp(0.5 + heightOf(t), 0.0, 1.0)) * exp2(stops + RED_SOIL * tintOf(t));
  return Land(color, column, rising(CAP_EDGE, polar - CAP.y * t.trough) * (1.0 - CAP.z * t.trough));
}

// People keep to mild, damp lowland, and most of all to coasts and rivers.
float cityLights(Terrain t, float moisture) {
  const vec4 MILD = vec4(-8.0, 6.0, 30.0, 45.0);
  const vec2 DAMP = vec2(0.1, 0.45);
  const vec2 LEVEL = vec2(0.2, 0.7);
  const float COASTAL_HEIGHT = 0.008;
  const vec2 CROWDING = vec2(0.25, 1.2);  // Inland, and added by water.
  const float REGIONAL_STOPS = 2.0;
  const vec3 TOWNS = vec3(1.8, 0.35, 0.7);  // By grain, roads and people.
  const vec2 TOWN_EDGE = vec2(1.75, 0.42);  // Its middle and half width.
  const float FULL_VARIANCE = 0.17;         // Of the grain, in a 16K map.
  const float EDGE_DEVIATIONS = 2.6;        // The half width of a ramp that matches their blur.
  const vec2 COUNTRY = vec2(0.006, 0.05);   // Its light, and added on roads.
  const vec2 SETTLED = vec2(0.0, 0.2);
  float celsius = celsiusOf(t);
  float habitable = rising(MILD.xy, celsius) * within(MILD.zw, celsius) * rising(DAMP, moisture) *
                    within(LEVEL, ruggedness(t));
  float byWater = max(SEA > 0 ? exp(-max(heightOf(t), 0.0) / COASTAL_HEIGHT) : 0.0, t.banks);
  // Those who live on a dry world make a climate of their own.
  float people = min(cities * (RAIN > 0 ? habitable : 1.0) * (CROWDING.x + CROWDING.y * byWater) *
                         exp2(REGIONAL_STOPS * tintOf(t)),
                     1.0);
  // Towns too small for the samples still shine: the grain that is left out widens their edge.
  float blur = TOWNS.x * sqrt(max(FULL_VARIANCE - t.grain.variance, 0.0));
  float halfWidth = length(vec2(TOWN_EDGE.y, EDGE_DEVIATIONS * blur));
  float towns = rising(TOWN_EDGE.x + vec2(-halfWidth, halfWidth),
                       dot(TOWNS, vec3(t.grain.speckle.x, t.grain.veins, people)));
  return people * (COUNTRY.x + COUNTRY.y * t.grain.veins) + towns * rising(SETTLED, people);
}
