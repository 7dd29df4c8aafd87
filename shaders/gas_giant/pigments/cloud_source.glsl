// The usual cloud source: streaks of noise, as strong as the flow is restless, and polar spots.
#include "gas_giant/flow/cloud_source.glsl"

StormGains stormGains() { return StormGains(1.0, 1.0, 1.0, 1.0, 1.0); }

float cloudSource(vec3 p, float activity) {
  // Noise cells per radian; y runs along the axis.
  const vec3 BROAD = vec3(5.0, 22.0, 5.0);
  const vec3 MEDIUM = vec3(24.0, 34.0, 24.0);
  const float FINEST = 60.0;
  const vec3 CHEVRON_ROWS = vec3(26.0, 4.0, 26.0);
  // The weights of the broad, medium and finest noise.
  const vec3 STREAK_MIX = vec3(1.15, 0.6, 0.3);
  const vec3 SPOT_MIX = vec3(0.5, 1.0, 0.55);
  // Cloud raised in an interval.
  const float CALM_STREAKS = 0.06;
  const float ACTIVE_STREAKS = 0.11;
  const float BRIGHT_SPOTS = 0.12;
  const float DARK_SPOTS = 0.4;
  const float CHEVRON_CLOUD = 0.22;
  const vec2 BRIGHT_SPOT_EDGE = vec2(0.6, 1.1);  // Values of the noise.
  const vec2 DARK_SPOT_EDGE = vec2(0.45, 1.0);
  const vec2 MOTTLING_ONSET = vec2(0.5, 0.75);  // Sines of latitude.
  const vec2 SHARP_JET = vec2(0.5, 1.6);        // See Zone.

  float broad = noise(p * BROAD + intervalOffset);
  float medium = noise(p * MEDIUM + intervalOffset.zxy);
  float fine = noise(p * FINEST - intervalOffset);
  float streaks = (CALM_STREAKS + ACTIVE_STREAKS * min(activity, MOST_ACTIVITY)) *
                  (STREAK_MIX.x * broad + STREAK_MIX.y * medium + STREAK_MIX.z * fine);

  float polar = rising(MOTTLING_ONSET, abs(p.y));
  float spots = SPOT_MIX.y * medium + SPOT_MIX.z * fine + SPOT_MIX.x * broad;
  float mottle = polar * (BRIGHT_SPOTS * rising(BRIGHT_SPOT_EDGE, spots) -
                          DARK_SPOTS * rising(DARK_SPOT_EDGE, -spots));

  float jetCore = rising(SHARP_JET, zoneAt(p.y).jetSharpness);
  float rows = noise(p * CHEVRON_ROWS - intervalOffset.zyx);
  return cloudTexture * streaks + mottling * mottle + CHEVRON_CLOUD * chevrons * jetCore * rows;
}
