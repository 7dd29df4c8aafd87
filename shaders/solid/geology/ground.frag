// The finished fields. See texels.glsl.
#include "lib/field.glsl"
#include "lib/smooth_cube.glsl"
#include "solid/geology/detail.glsl"
#include "solid/geology/drainage.glsl"

uniform samplerCube markMap;
uniform vec4 moistureField[kFieldVectors];

layout(location = 0) out vec4 reliefOut;
layout(location = 1) out vec4 groundOut;
layout(location = 2) out vec4 riverOut;

struct Surroundings {
  vec3 slope;
  float crest;  // Above 0 on a ridge, and below it in a valley.
  RiverTexel river;
};

// Ground below `least` counts as level.
Surroundings surroundingsOf(vec3 p, DrainageTexel own, float least) {
  Surroundings around = Surroundings(vec3(0.0), 0.0, RiverTexel(vec3(0.0), 0.0));
  // The deep sea is level, and has no rivers.
  const float DEEP = 0.2;
  int count = own.height < least - DEEP ? 1 : 8;
  int i = 0;
  do {
    vec3 toThere = neighbourDirection(neighbourStep(i)) - p;
    DrainageTexel other = drainageAt(p + toThere);
    float rise = max(other.height, least) - max(own.height, least);
    around.slope += 0.25 * rise * toThere / dot(toThere, toThere);
    around.crest -= rise * faceSide / 16.0;
#if DRAINED
    bool receives = sameLabel(other.label, own.receiver) && other.height < own.height;
    if (receives) around.river = RiverTexel(toThere * faceSide, sqrt(own.flow * rainfall));
#endif
  } while (++i < count);
  return around;
}

// At sea level.
float celsiusAt(vec3 p, float maritime) {
  const float AT_EQUATOR = 13.0;         // Above the mean.
  const float INLAND_POLAR_DROP = 44.0;  // Degrees colder at a pole than at the equator.
  const float MARITIME_POLAR_DROP = 36.0;
  const float CURRENT_WARMTH = 6.0;  // Degrees that ocean currents add or take.
  const float CURRENT_FREQUENCY = 2.0;
  return temperature + AT_EQUATOR -
         p.y * p.y * mix(INLAND_POLAR_DROP, MARITIME_POLAR_DROP, maritime) +
         CURRENT_WARMTH * worldNoise(p, CURRENT_FREQUENCY, 51.0);
}

// What plants feel: rain over evaporation, on a scale from desert at 0 to rain forest at 1.
float humidityOf(float rain, float celsius) {
  const vec2 CELSIUS_RANGE = vec2(-5.0, 70.0);
  const float MILD = 15.0;
  const float DOUBLING = 20.0;           // The degrees that double evaporation.
  const float BALANCED_HUMIDITY = 0.9;   // Where rain equals evaporation.
  const float HUMIDITY_PER_STOP = 0.21;  // Added for each doubling of the rain.
  return BALANCED_HUMIDITY +
         HUMIDITY_PER_STOP *
             log2(rain *
                      exp2((MILD - clamp(celsius, CELSIUS_RANGE.x, CELSIUS_RANGE.y)) / DOUBLING) +
                  0.01);
}

// Wind strips dust from the middle latitudes and from crests, and combs what is left into streaks.
float sweptDarkness(vec3 p, float darkness, float crest) {
  const float BELT_DARKENING = 0.5;
  const float BELT_CENTRE = 0.4;  // The sine of the windiest latitude.
  const float BELT_HALF_WIDTH = 0.25;
  const float BARE_CRESTS = 0.01;
  const float BROAD_STREAK_FREQUENCY = 7.0;
  const float BROAD_STREAK_STRENGTH = 0.3;
  const float FINE_STREAK_FREQUENCY = 19.0;
  const float FINE_STREAK_STRENGTH = 0.22;
  const float STREAKS_TO_A_PATCH = 2.0;
  const vec2 COAT_EDGE = vec2(0.4, 0.53);  // The darkness at which a coat of dust ends.
  const float COAT_CONTRAST = 0.2;
  const float GUST_FREQUENCY = 2.0;
  const vec2 GUSTY = vec2(-0.1, 0.5);
  darkness += climate * BELT_DARKENING * (bell((abs(p.y) - BELT_CENTRE) / BELT_HALF_WIDTH) - 0.5) +
              BARE_CRESTS * dust * crest;
  vec3 across = STREAKS_TO_A_PATCH * cross(p, prevailingWind(p));
  float broad = ridges(BROAD_STREAK_FREQUENCY * p + offset, across).height;
  float fine = ridges(FINE_STREAK_FREQUENCY * p - offset, across).height;
  float streaks = dot(vec2(BROAD_STREAK_STRENGTH, FINE_STREAK_STRENGTH), vec2(broad, fine));
  float gusty = rising(GUSTY, worldNoise(p, GUST_FREQUENCY, 61.0));
  darkness += dust * gusty * max(darkness * (1.0 - darkness), 0.0) * streaks;
  // A thin coat of dust hides rock altogether, so dark regions have edges.
  return darkness + dust * COAT_CONTRAST * (rising(COAT_EDGE, darkness) - 0.5);
}

void main() {
  const float MOISTURE_BY_NOISE = 0.45;
  const float MOISTURE_ON_CRESTS = 0.016;
  const float MOISTURE_BY_RIVERS = 0.5;
  const float GREAT_RIVER = 0.1;
  const float RUGGEDNESS_BY_BEDROCK = 0.6;
  const float RUGGEDNESS_BY_SLOPE = 0.05;
  const vec2 BURIED = vec2(0.0, 0.008);  // Depths of sediment.
  vec3 p = texelDirection();
  DrainageTexel own = drainageAt(p);
  BedrockTexel bedrock = bedrockAt(p);
  float seaLevel = baseLevel();
  float height = own.height - seaLevel;
  Surroundings around = surroundingsOf(p, own, seaCover > 0.0 ? seaLevel : -9.0);

  ClimateTexel air = unpackClimate(roundedCube(climateMap, p));
  float celsius = celsiusAt(p, air.maritime);
  Field field = fieldFrom(moistureField);
  vec3 place = planetPlace(p);
  float mottle = fieldValue(field, fieldLevel(field, MOISTURE_TYPE, place, 2.0 / faceSide));
#if RAIN
  float moisture = humidityOf(rainfall * air.rain, celsius - LAPSE_RATE * max(height, 0.0)) +
                   dot(vec3(MOISTURE_BY_NOISE, MOISTURE_ON_CRESTS, MOISTURE_BY_RIVERS),
                       vec3(mottle - 0.5, around.crest, min(around.river.size, GREAT_RIVER)));
#else
  float rockDarkness = unpackMarks(textureLod(markMap, p, 0.0)).raggednessOrDarkness;
  float moisture = sweptDarkness(place, mottle + rockDarkness, around.crest);
#endif
  float sediment = own.height - bedrock.height;
  float rugged = dot(vec2(RUGGEDNESS_BY_BEDROCK, RUGGEDNESS_BY_SLOPE),
                     vec2(bedrock.ruggedness, length(around.slope))) *
                 within(BURIED, sediment);
  float fillDepth = lavaPlains > 0.0 ? lavaLevel() - bedrock.floodLevel : sediment;
  reliefOut = packRelief(ReliefTexel(height, around.slope));
  groundOut = packGround(GroundTexel(moisture, celsius, min(rugged, 1.0), fillDepth));
  riverOut = packRiver(around.river);
}
