// The wind at one time, in radians an hour, and in w how strongly the air rises.
#include "clouds/weather/parameters.glsl"
#include "lib/cube.glsl"

uniform vec4 systems[2 * kPressureSystems];  // Centre and radius, then spin: above 0 for a low.
uniform float hoursAgo;

out vec4 wind;

// The westerlies, and the trades that meet at the equator.
vec3 beltWind(vec3 p) {
  const vec3 WESTERLIES = vec3(0.0105, 0.85, 0.3);  // Speed, latitude and half width.
  const vec3 TRADES = vec3(0.004, 0.006, 0.32);     // Westward; inward for a radian; half width.
  float latitude = asin(clamp(p.y, -1.0, 1.0));
  vec2 trades = -TRADES.xy * vec2(1.0, latitude) * bell(latitude / TRADES.z);
  float westerlies = WESTERLIES.x * bell((abs(latitude) - WESTERLIES.y) / WESTERLIES.z);
  return localFrame(p) * vec3(trades.x + westerlies, trades.y, 0.0) * length(p.xz);
}

// Lows turn with the planet, and fastest near their middle. Highs turn against it.
vec4 systemWinds(vec3 p) {
  const float SPEED = 0.0125;
  const vec2 LOW = vec2(0.3, 0.55);  // How fast it fades, and the square of its core.
  const float HIGH_FADE = 0.7;
  const float LIFT_FADE = 0.8;
  vec4 sum = vec4(0.0);
  for (int i = 0; i < kPressureSystems; ++i) {
    vec4 system = systems[2 * i];
    float spin = systems[2 * i + 1].x * storminess;
    vec3 away = (p - system.xyz) / system.w;
    float r2 = dot(away, away);
    float turning = spin > 0.0 ? exp(-LOW.x * r2) / (LOW.y + r2) : exp(-HIGH_FADE * r2);
    sum += spin *
           vec4(SPEED * sign(system.y) * turning * cross(system.xyz, away), exp(-LIFT_FADE * r2));
  }
  return sum;
}

vec3 eddyWind(vec3 p) {
  const vec3 OCTAVES = vec3(4.0, 2.2, 0.55);  // First frequency, lacunarity and persistence.
  const float SPEED = 0.00048;                // At the equator, and twice that at the poles.
  const vec2 DRIFT = vec2(0.004, 0.0006);     // Radians an hour: eastward, and through the noise.
  vec3 then = turnedEast(p, DRIFT.x * hoursAgo * abs(p.y)) - DRIFT.y * hoursAgo * NORTH;
  vec3 sum = vec3(0.0);
  vec2 octave = vec2(OCTAVES.x, SPEED * (1.0 + abs(p.y)));
  for (int i = 0; i < 3; ++i, octave *= OCTAVES.yz)
    sum += octave.y * windFromStream(p, noiseWithGradient(then * octave.x + cloudEddyOffset).xyz);
  return sum;
}

void main() {
  vec3 p = texelDirection();
  wind = systemWinds(p);
  vec3 air = cloudSwirl * (wind.xyz + beltWind(p) + eddyWind(p));
  wind.xyz = air * inversesqrt(1.0 + dot(air, air) / square(kFastestWind));
}
