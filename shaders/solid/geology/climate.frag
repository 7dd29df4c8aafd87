// Rain, from the water that prevailing winds bring from the sea and lose on the way.
#include "lib/cube.glsl"
#include "lib/filtering.glsl"
#include "solid/geology/parameters.glsl"

uniform samplerCube bedrockMap;
uniform sampler2D quantiles;  // Sea level.

out vec4 climateOut;  // Rain over Earth's mean, and how much of the air has just come from the sea.

float latitudeOf(vec3 p) { return asin(clamp(p.y, -1.0, 1.0)); }

// The air that rises at the equator comes down here.
float sinking(float latitude) {
  const vec2 SUBTROPICS = vec2(0.42, 0.15);  // Latitude and half width.
  return bell((abs(latitude) - SUBTROPICS.x) / SUBTROPICS.y);
}

// Follows the air to p from far upwind, in steps that shorten on the way.
vec2 rainFrom(vec3 p, vec3 upwind, float seaLevel) {
  const int STEPS = 18;
  const float FETCH = 0.7;
  const float FIRST_HUMIDITY = 0.35;
  const vec2 SHALLOWS = vec2(-0.02, 0.0);
  // Distances over which the air takes up water, and forgets a slope.
  const vec2 REACHES = vec2(0.22, 0.04);
  const vec2 DRYING = vec2(0.3, 4.2);  // For a radian of land, and added where the air sinks.
  const float WRINGING = 2.2;          // For a unit of height climbed.
  const vec3 SLOPE_STOPS = vec3(9.0, -2.0, 1.5);  // For that unit too, and their limits.
  float humidity = FIRST_HUMIDITY;
  float maritime = 0.0;
  float before = 0.0;
  float lift = 0.0;
  int i = STEPS;
  do {
    float stride = FETCH * float(2 * i + 1) / float(STEPS * STEPS);
    vec3 at = normalize(p + upwind * FETCH * square(float(i) / float(STEPS)));
    float height = filtered(bedrockMap, at).x - seaLevel;
    float sea = within(SHALLOWS, height);
    float rise = i == STEPS ? 0.0 : max(height, 0.0) - before;
    vec2 kept = exp(-stride / REACHES);
    humidity = mix(humidity, 1.0, sea * (1.0 - kept.x));
    humidity *= exp(-(1.0 - sea) * stride * (DRYING.x + DRYING.y * sinking(latitudeOf(at))) -
                    WRINGING * max(rise, 0.0));
    maritime = mix(sea, maritime, kept.x);
    lift = lift * kept.y + rise;
    before = max(height, 0.0);
  } while (--i >= 0);
  return vec2(humidity * exp2(clamp(SLOPE_STOPS.x * lift, SLOPE_STOPS.y, SLOPE_STOPS.z)), maritime);
}

// How readily air gives up its water.
float beltRain(float latitude) {
  const float USUAL = 0.8;
  const vec2 TROPICS = vec2(1.9, 0.2);  // Strength and half width.
  const float SUBTROPICS = 0.3;
  const vec3 POLAR_FRONT = vec3(0.25, 0.9, 0.25);  // Strength, latitude and half width.
  const vec3 POLAR_DESERT = vec3(0.55, 1.0, 1.4);  // Strength, and the latitudes of its edge.
  return USUAL + TROPICS.x * bell(latitude / TROPICS.y) - SUBTROPICS * sinking(latitude) +
         POLAR_FRONT.x * bell((abs(latitude) - POLAR_FRONT.y) / POLAR_FRONT.z) -
         POLAR_DESERT.x * rising(POLAR_DESERT.yz, abs(latitude));
}

void main() {
  const vec2 MEANDER = vec2(0.14, 1.2);  // Of the belts: its size and frequency.
  const vec2 WESTERLIES_EDGE = vec2(0.5, 0.72);
  const vec2 FROM_WEST = vec2(0.1, 0.78);  // That wind's share in the trades and the westerlies.
  const vec2 MONSOON = vec2(0.25, 0.15);   // Added at the equator, and its half width.
  const float SEASONAL_SWING = 0.5;
  const float EVEN_RAIN = 0.7;
  const float LEAST_HUMIDITY = 0.03;
  vec3 p = texelDirection();
  float seaLevel = texelFetch(quantiles, ivec2(0), 0).x;
  mat3 frame = localFrame(p);
  float latitude = latitudeOf(p) + MEANDER.x * worldNoise(p, MEANDER.y, 50.0);
  float west = mix(FROM_WEST.x, FROM_WEST.y, rising(WESTERLIES_EDGE, abs(latitude))) +
               MONSOON.x * bell(latitude / MONSOON.y);
  vec2 sum = vec2(0.0);
  int i = 0;
  do {
    // From the east and from the west, each as it blows in two seasons.
    vec3 upwind =
        frame * vec3(i < 2 ? 1.0 : -1.0, (i & 1) == 0 ? SEASONAL_SWING : -SEASONAL_SWING, 0.0);
    sum += 0.5 * (i < 2 ? 1.0 - west : west) * rainFrom(p, normalize(upwind), seaLevel);
  } while (++i < 4);
  climateOut =
      vec4(mix(EVEN_RAIN, (sum.x + LEAST_HUMIDITY) * beltRain(latitude), climate), sum.y, 0.0, 0.0);
}
