// What covers the land: plants and soil, or rock and dust; snow; and cities.
#include "solid/geology/terrain.glsl"

struct Land {
  vec3 color;
  float moisture;
  float ice;
};

float celsiusOf(Terrain t) { return t.ground.celsius - LAPSE_RATE * max(heightOf(t), 0.0); }

// An ice sheet, through which crags stand, or snow on cold, wet mountains.
float landIce(Terrain t, float moisture) {
  const float SHEET_REACH = 0.08;  // Radians that the sheet goes beyond the ice latitude.
  const float SHEET_REACH_BY_HEIGHT = 0.5;
  const float SHEET_REACH_BY_GRAIN = 0.04;
  const vec2 SHEET_EDGE = vec2(0.0, 0.03);
  const float CRAGS_ON_MOUNTAINS = 0.3;
  const float CRAGS_ON_CRESTS = 0.45;
  const float CRAGS_BY_GRAIN = 0.35;
  const float CRAG_BURIAL = 0.2;
  const vec2 BURIAL_ONSET = vec2(0.0, 0.6);  // Radians in from the sheet's edge.
  const vec2 CRAG_EDGE = vec2(0.1, 0.55);
  const float SNOW_CELSIUS = -20.0;  // Dry ground holds snow below this temperature.
  const float SNOW_CELSIUS_BY_MOISTURE = 16.0;
  const float SNOW_CELSIUS_ON_CRESTS = 14.0;
  const float SNOW_CELSIUS_BY_GRAIN = 3.0;
  const float LOWLAND_THAW = 15.0;      // Level ground must be this many degrees colder.
  const vec2 LOWLAND = vec2(0.1, 0.5);  // Of the ruggedness.
  const vec2 SNOW_EDGE = vec2(0.0, 4.5);
  const vec2 UNDER_SHEET = vec2(0.0, 0.2);
  float relief = sqrt(t.ground.ruggedness);
  float sheet = t.polar + (SHEET_REACH + SHEET_REACH_BY_HEIGHT * max(heightOf(t), 0.0) +
                           SHEET_REACH_BY_GRAIN * t.grain.speckleA);
  float crags = rising(CRAG_EDGE, relief * (CRAGS_ON_MOUNTAINS + CRAGS_ON_CRESTS * t.crest +
                                            CRAGS_BY_GRAIN * t.grain.speckleC) -
                                      CRAG_BURIAL * rising(BURIAL_ONSET, sheet));
  float snowLine = SNOW_CELSIUS + SNOW_CELSIUS_BY_MOISTURE * moisture +
                   SNOW_CELSIUS_ON_CRESTS * (t.crest * relief) +
                   SNOW_CELSIUS_BY_GRAIN * t.grain.speckleC -
                   LOWLAND_THAW * within(LOWLAND, t.ground.ruggedness);
  float snow =
      hasIce() ? rising(SNOW_EDGE, snowLine - celsiusOf(t)) * within(UNDER_SHEET, sheet) : 0.0;
  return max(rising(SHEET_EDGE, sheet) * (1.0 - crags), snow);
}

// The table's rows are zones of temperature, which height and latitude both climb.
Land livingLand(Terrain t) {
  const float MOISTURE_BY_GRAIN = 0.07;
  const float MOISTURE_BY_PATCHES = 0.09;
  const float MOISTURE_ON_CRESTS = 0.2;
  const float MOISTURE_ON_BANKS = 0.26;
  const float FIRST_ROW_CELSIUS = 27.0;
  const float TABLE_DEGREES = 54.0;  // From the first row to the last.
  const float ZONE_BY_GRAIN = 0.03;
  const vec2 BARE = vec2(0.1, 0.65);  // Of the moisture.
  const float OUTCROPS_BY_RELIEF = 0.9;
  const float OUTCROPS_BY_GRAIN = 0.45;
  const float OUTCROPS_ON_CRESTS = 0.4;
  const float OUTCROPS_BY_TINT = -0.6;
  const vec2 OUTCROP_EDGE = vec2(0.15, 0.85);
  const float ROCK_STOPS = 0.55;  // How much darker rock is than soil.
  const float ROCK_STOPS_ON_CRESTS = 0.5;
  const float ROCK_STOPS_BY_GRAIN = 0.3;
  const float PLANT_MOTTLING = 0.36;  // In stops.
  const float BARE_MOTTLING = 0.1;
  const vec3 RED_SOIL = vec3(0.0, -0.28, -0.5);
  const float SOIL_UNDER_PLANTS = 0.25;
  float relief = sqrt(t.ground.ruggedness);
  // Woods and fields have edges, so the fine grain is pushed toward two levels.
  float patches = softLimit(3.0 * t.grain.fine) * rising(BARE, t.moisture);
  float moistening = MOISTURE_BY_GRAIN * t.grain.speckleA + MOISTURE_BY_PATCHES * (0.5 * patches) +
                     MOISTURE_ON_CRESTS * (relief * t.crest) + MOISTURE_ON_BANKS * t.banks;
  float moisture = clamp(t.moisture + moistening, 0.0, 1.0);
  float zone =
      clamp((FIRST_ROW_CELSIUS - celsiusOf(t)) / TABLE_DEGREES + ZONE_BY_GRAIN * t.grain.speckleB,
            0.0, 1.0);
  float bare = within(BARE, moisture);
  float outcrops = OUTCROPS_BY_RELIEF * relief + OUTCROPS_BY_GRAIN * t.grain.speckleC +
                   OUTCROPS_ON_CRESTS * t.crest + OUTCROPS_BY_TINT * t.marks.tint;
  float rock = bare * rising(OUTCROP_EDGE, outcrops);
  float stops =
      t.brightness + mix(PLANT_MOTTLING, BARE_MOTTLING, bare) * t.grain.speckleB -
      rock * (ROCK_STOPS + ROCK_STOPS_ON_CRESTS * t.crest + ROCK_STOPS_BY_GRAIN * t.grain.speckleA);
  vec3 soil = RED_SOIL * t.marks.tint * mix(SOIL_UNDER_PLANTS, 1.0, bare);
  return Land(biomeColor(moisture, zone) * exp2(stops + soil), moisture, landIce(t, moisture));
}

// The table's columns run from bright dust or frost to dark rock.
Land barrenLand(Terrain t) {
  const Bump POLAR_DUNE_DARKNESS = Bump(0.5, -0.04, 0.06);  // A collar around each cap.
  const float MOTTLING = 0.05;
  const float MIXED_MOTTLING = 0.3;  // Added where dust and rock mix.
  const float BARE_CRESTS = 0.15;
  const float BEYOND_TABLE = 0.8;  // Stops for a unit of darkness past its ends.
  const float GRAIN_STOPS = 0.08;
  const float FRESH_ROCK_STOPS = 0.8;    // For a stop of Terrain.brightness.
  const float FRESH_ROCK_FADING = 0.45;  // The share of its darkness that bright ground loses.
  const vec3 RED_SOIL = vec3(0.07, 0.0, -0.08);
  const vec2 CAP_EDGE = vec2(0.0, 0.012);
  const float CAP_ROUGHNESS = 0.02;    // Of its edge, in radians.
  const float TROUGH_NOTCH = 0.07;     // Radians that a trough cuts into the cap's edge.
  const float TROUGH_BARENESS = 0.55;  // The share of a trough that has no ice.
  float polar = t.polar + CAP_ROUGHNESS * t.grain.speckleA;
  float darkness = t.moisture * (1.0 - FRESH_ROCK_FADING * softLimit(t.brightness)) +
                   dust * bumpAt(POLAR_DUNE_DARKNESS, polar);
  darkness += (t.grain.speckleA + t.grain.fine) *
                  (MOTTLING + MIXED_MOTTLING * max(darkness * (1.0 - darkness), 0.0)) +
              BARE_CRESTS * sqrt(t.ground.ruggedness) * t.crest;
  float column = clamp(darkness, 0.0, 1.0);
  float stops = GRAIN_STOPS * t.grain.speckleB + FRESH_ROCK_STOPS * t.brightness +
                0.5 * BEYOND_TABLE * softLimit(2.0 * (column - darkness));
  vec3 color = biomeColor(column, clamp(0.5 + heightOf(t), 0.0, 1.0)) *
               exp2(stops + RED_SOIL * t.marks.tint);
  return Land(
      color, column,
      rising(CAP_EDGE, polar - TROUGH_NOTCH * t.trough) * (1.0 - TROUGH_BARENESS * t.trough));
}

// People keep to mild, damp lowland, and most of all to coasts and rivers.
float cityLights(Terrain t, float moisture) {
  const vec2 WARM_ENOUGH = vec2(-8.0, 6.0);  // Degrees Celsius.
  const vec2 TOO_HOT = vec2(30.0, 45.0);
  const vec2 DAMP = vec2(0.1, 0.45);
  const vec2 LEVEL = vec2(0.2, 0.7);
  const float COASTAL_HEIGHT = 0.008;
  const float INLAND_CROWDING = 0.25;
  const float WATERSIDE_CROWDING = 1.2;
  const float REGIONAL_STOPS = 2.0;
  const float TOWNS_BY_GRAIN = 1.8;
  const float TOWNS_BY_ROADS = 0.35;
  const float TOWNS_BY_PEOPLE = 0.7;
  const float TOWN_THRESHOLD = 1.75;
  const float TOWN_EDGE_HALF_WIDTH = 0.42;
  const float FULL_VARIANCE = 0.17;   // Of the grain, in a 16K map.
  const float EDGE_DEVIATIONS = 2.6;  // The half width of a ramp that matches their blur.
  const float COUNTRY_LIGHT = 0.006;
  const float ROAD_LIGHT = 0.05;
  const vec2 SETTLED = vec2(0.0, 0.2);
  float celsius = celsiusOf(t);
  float habitable = rising(WARM_ENOUGH, celsius) * within(TOO_HOT, celsius) *
                    rising(DAMP, moisture) * within(LEVEL, t.ground.ruggedness);
  float byWater = max(SEA > 0 ? exp(-max(heightOf(t), 0.0) / COASTAL_HEIGHT) : 0.0, t.banks);
  // Those who live on a dry world make a climate of their own.
  float people =
      min(cities * (RAIN > 0 ? habitable : 1.0) * (INLAND_CROWDING + WATERSIDE_CROWDING * byWater) *
              exp2(REGIONAL_STOPS * t.marks.tint),
          1.0);
  // Towns too small for the samples still shine: the grain that is left out widens their edge.
  float blur = TOWNS_BY_GRAIN * sqrt(max(FULL_VARIANCE - t.grain.variance, 0.0));
  float halfWidth = length(vec2(TOWN_EDGE_HALF_WIDTH, EDGE_DEVIATIONS * blur));
  float towns = rising(TOWN_THRESHOLD + vec2(-halfWidth, halfWidth),
                       TOWNS_BY_GRAIN * t.grain.speckleA + TOWNS_BY_ROADS * t.grain.veins +
                           TOWNS_BY_PEOPLE * people);
  return people * (COUNTRY_LIGHT + ROAD_LIGHT * t.grain.veins) + towns * rising(SETTLED, people);
}
