// The finished fields. See fields.glsl.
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
  vec4 river;
};

// Ground below `least` counts as level.
Surroundings surroundingsOf(vec3 p, vec4 own, float least) {
  Surroundings around = Surroundings(vec3(0.0), 0.0, vec4(0.0));
  // The deep sea is level, and has no rivers.
  const float DEEP = 0.2;
  int count = own.x < least - DEEP ? 1 : 8;
  int i = 0;
  do {
    vec3 toThere = neighbourDirection(neighbourStep(i)) - p;
    vec4 other = textureLod(drainageMap, p + toThere, 0.0);
    float rise = max(other.x, least) - max(own.x, least);
    around.slope += 0.25 * rise * toThere / dot(toThere, toThere);
    around.crest -= rise * faceSide / 16.0;
#if DRAINED
    bool receives = sameLabel(other.w, own.z) && other.x < own.x;
    around.river = receives ? vec4(toThere * faceSide, sqrt(own.y * rainfall)) : around.river;
#endif
  } while (++i < count);
  return around;
}

// At sea level.
float celsiusAt(vec3 p, float maritime) {
  const float AT_EQUATOR = 13.0;             // Above the mean.
  const vec2 POLAR_DROP = vec2(44.0, 36.0);  // Inland and at sea.
  const vec2 CURRENTS = vec2(6.0, 2.0);      // Degrees, and frequency.
  return temperature + AT_EQUATOR - p.y * p.y * mix(POLAR_DROP.x, POLAR_DROP.y, maritime) +
         CURRENTS.x * worldNoise(p, CURRENTS.y, 51.0);
}

// What plants feel: rain over evaporation, on a scale from desert at 0 to rain forest at 1.
float humidityOf(float rain, float celsius) {
  const vec2 RANGE = vec2(-5.0, 70.0);
  const float MILD = 15.0;
  const float DOUBLING = 20.0;         // The degrees that double evaporation.
  const vec2 SCALE = vec2(0.9, 0.21);  // When the two are equal, and added for each doubling.
  return SCALE.x +
         SCALE.y * log2(rain * exp2((MILD - clamp(celsius, RANGE.x, RANGE.y)) / DOUBLING) + 0.01);
}

// Wind strips dust from the middle latitudes and from crests, and combs what is left into streaks.
float sweptDarkness(vec3 p, float darkness, float crest) {
  const vec3 WINDY_BELT = vec3(0.5, 0.4, 0.25);  // Strength, and the sines of its place and width.
  const float BARE_CRESTS = 0.01;
  const vec2 STREAK_FREQUENCIES = vec2(7.0, 19.0);
  const vec2 STREAK_STRENGTHS = vec2(0.3, 0.22);
  const float STREAKS_TO_A_PATCH = 2.0;
  const vec3 COAT = vec3(0.4, 0.53, 0.2);  // Where it ends, and its strength.
  const float GUST_FREQUENCY = 2.0;
  const vec2 GUSTY = vec2(-0.1, 0.5);
  darkness += climate * WINDY_BELT.x * (bell((abs(p.y) - WINDY_BELT.y) / WINDY_BELT.z) - 0.5) +
              BARE_CRESTS * dust * crest;
  vec3 across = STREAKS_TO_A_PATCH * cross(p, prevailingWind(p));
  vec2 streaks = vec2(ridges(STREAK_FREQUENCIES.x * p + offset, across).x,
                      ridges(STREAK_FREQUENCIES.y * p - offset, across).x);
  float gusty = rising(GUSTY, worldNoise(p, GUST_FREQUENCY, 61.0));
  darkness += dust * gusty * max(darkness * (1.0 - darkness), 0.0) * dot(STREAK_STRENGTHS, streaks);
  // A thin coat of dust hides rock altogether, so dark regions have edges.
  return darkness + dust * COAT.z * (rising(COAT.xy, darkness) - 0.5);
}

void main() {
  const vec3 MOISTENING = vec3(0.45, 0.016, 0.5);  // By the noise, on crests, and along rivers.
  const float GREAT_RIVER = 0.1;
  const vec2 RUGGEDNESS = vec2(0.6, 0.05);  // By the bedrock's, and by slope.
  const vec2 BURIED = vec2(0.0, 0.008);     // Depths of sediment.
  vec3 p = texelDirection();
  vec4 own = textureLod(drainageMap, p, 0.0);
  vec4 bedrock = textureLod(bedrockMap, p, 0.0);
  vec2 levels = texelFetch(quantiles, ivec2(0), 0).xy;  // Of the sea and of lava.
  float height = own.x - levels.x;
  Surroundings around = surroundingsOf(p, own, seaCover > 0.0 ? levels.x : -9.0);

  vec4 air = roundedCube(climateMap, p);
  float celsius = celsiusAt(p, air.y);
  Field field = fieldFrom(moistureField);
  vec3 place = planetPlace(p);
  float mottle = fieldValue(field, fieldLevel(field, MOISTURE_TYPE, place, 2.0 / faceSide));
#if RAIN
  float moisture =
      humidityOf(rainfall * air.x, celsius - LAPSE_RATE * max(height, 0.0)) +
      dot(MOISTENING, vec3(mottle - 0.5, around.crest, min(around.river.w, GREAT_RIVER)));
#else
  float moisture = sweptDarkness(place, mottle + textureLod(markMap, p, 0.0).z, around.crest);
#endif
  float sediment = own.x - bedrock.x;
  float rugged = dot(RUGGEDNESS, vec2(bedrock.z, length(around.slope))) * within(BURIED, sediment);
  reliefOut = vec4(height, around.slope);
  groundOut =
      vec4(moisture, celsius, min(rugged, 1.0), lavaPlains > 0.0 ? levels.y - bedrock.y : sediment);
  riverOut = around.river;
}
