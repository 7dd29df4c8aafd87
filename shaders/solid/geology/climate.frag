// Rain, from the water that prevailing winds bring from the sea and lose on the way.
#include "lib/cube.glsl"
#include "lib/filtering.glsl"
#include "solid/geology/parameters.glsl"
#include "solid/geology/texels.glsl"

uniform samplerCube bedrockMap;
uniform sampler2D quantiles;  // Sea level.

out vec4 climateOut;

float latitudeOf(vec3 p) { return asin(clamp(p.y, -1.0, 1.0)); }

// The air that rises at the equator comes down here.
float sinking(float latitude) {
  const float LATITUDE = 0.42;  // Radians.
  const float HALF_WIDTH = 0.15;
  return bell((abs(latitude) - LATITUDE) / HALF_WIDTH);
}

// Follows the air to p from far upwind, in steps that shorten on the way.
ClimateTexel rainFrom(vec3 p, vec3 upwind, float seaLevel) {
  const int STEPS = 18;
  const float FETCH = 0.7;
  const float FIRST_HUMIDITY = 0.35;
  const vec2 SHALLOWS = vec2(-0.02, 0.0);
  const float UPTAKE_DISTANCE = 0.22;  // Radians over which the air takes up water.
  const float LIFT_DISTANCE = 0.04;    // Radians over which it forgets a slope.
  const float DRYING = 0.3;            // For a radian of land.
  const float SINKING_DRYING = 4.2;    // Added where the air sinks.
  const float WRINGING = 2.2;          // Drying for a unit of height climbed.
  const float STOPS_PER_LIFT = 9.0;    // Doublings of the rain for a unit of height climbed.
  const float LEAST_LIFT_STOPS = -2.0;
  const float MOST_LIFT_STOPS = 1.5;
  float humidity = FIRST_HUMIDITY;
  float maritime = 0.0;
  float before = 0.0;
  float lift = 0.0;
  int i = STEPS;
  do {
    float stride = FETCH * float(2 * i + 1) / float(STEPS * STEPS);
    vec3 at = normalize(p + upwind * FETCH * square(float(i) / float(STEPS)));
    float height = unpackBedrock(filtered(bedrockMap, at)).height - seaLevel;
    float sea = within(SHALLOWS, height);
    float rise = i == STEPS ? 0.0 : max(height, 0.0) - before;
    float airKept = exp(-stride / UPTAKE_DISTANCE);
    float liftKept = exp(-stride / LIFT_DISTANCE);
    humidity = mix(humidity, 1.0, sea * (1.0 - airKept));
    humidity *= exp(-(1.0 - sea) * stride * (DRYING + SINKING_DRYING * sinking(latitudeOf(at))) -
                    WRINGING * max(rise, 0.0));
    maritime = mix(sea, maritime, airKept);
    lift = lift * liftKept + rise;
    before = max(height, 0.0);
  } while (--i >= 0);
  return ClimateTexel(
      humidity * exp2(clamp(STOPS_PER_LIFT * lift, LEAST_LIFT_STOPS, MOST_LIFT_STOPS)), maritime);
}

// How readily air gives up its water.
float beltRain(float latitude) {
  const float USUAL = 0.8;
  const float TROPICAL_RAIN = 1.9;
  const float TROPICS_HALF_WIDTH = 0.2;  // Radians.
  const float SUBTROPICAL_DROUGHT = 0.3;
  const Bump POLAR_FRONT = Bump(0.25, 0.9, 0.25);
  const float POLAR_DROUGHT = 0.55;
  const vec2 POLAR_DESERT_EDGE = vec2(1.0, 1.4);  // Latitudes, in radians.
  return USUAL + TROPICAL_RAIN * bell(latitude / TROPICS_HALF_WIDTH) -
         SUBTROPICAL_DROUGHT * sinking(latitude) + bumpAt(POLAR_FRONT, abs(latitude)) -
         POLAR_DROUGHT * rising(POLAR_DESERT_EDGE, abs(latitude));
}

void main() {
  const float MEANDER_SIZE = 0.14;  // Of the climate belts, in radians.
  const float MEANDER_FREQUENCY = 1.2;
  const vec2 WESTERLIES_EDGE = vec2(0.5, 0.72);
  const float WEST_SHARE_IN_TRADES = 0.1;  // Of the wind, the share that comes from the west.
  const float WEST_SHARE_IN_WESTERLIES = 0.78;
  const float MONSOON_WEST_SHARE = 0.25;  // Added at the equator.
  const float MONSOON_HALF_WIDTH = 0.15;
  const float SEASONAL_SWING = 0.5;
  const float EVEN_RAIN = 0.7;
  const float LEAST_HUMIDITY = 0.03;
  vec3 p = texelDirection();
  float seaLevel = texelFetch(quantiles, ivec2(0), 0).x;
  mat3 frame = localFrame(p);
  float latitude = latitudeOf(p) + MEANDER_SIZE * worldNoise(p, MEANDER_FREQUENCY, 50.0);
  float west =
      mix(WEST_SHARE_IN_TRADES, WEST_SHARE_IN_WESTERLIES, rising(WESTERLIES_EDGE, abs(latitude))) +
      MONSOON_WEST_SHARE * bell(latitude / MONSOON_HALF_WIDTH);
  ClimateTexel mean = ClimateTexel(0.0, 0.0);
  int i = 0;
  do {
    // From the east and from the west, each as it blows in two seasons.
    vec3 upwind =
        frame * vec3(i < 2 ? 1.0 : -1.0, (i & 1) == 0 ? SEASONAL_SWING : -SEASONAL_SWING, 0.0);
    float share = 0.5 * (i < 2 ? 1.0 - west : west);
    ClimateTexel brought = rainFrom(p, normalize(upwind), seaLevel);
    mean.rain += share * brought.rain;
    mean.maritime += share * brought.maritime;
  } while (++i < 4);
  float rain = mix(EVEN_RAIN, (mean.rain + LEAST_HUMIDITY) * beltRain(latitude), climate);
  climateOut = packClimate(ClimateTexel(rain, mean.maritime));
}
