// The cloud that the flow raises for the LAYERED painter.
#include "gas_giant/flow/cloud_source.glsl"

// The painter draws much of each storm itself, so less is raised here.
StormGains stormGains() {
  const float RING = 0.45;
  const float CORE = 1.3;
  const float FILAMENTS = 0.3;
  const float ARMS_AND_VEIL = 0.3;
  const float ARM_RAGGEDNESS = 2.0;
  return StormGains(RING, CORE, FILAMENTS, ARMS_AND_VEIL, ARM_RAGGEDNESS);
}

// `activity` is the eddies' vorticity against its usual strength.
float cloudSource(vec3 p, float activity) {
  // The cloud mostly follows the vorticity, which the gas keeps: anticyclones are high and bright.
  const vec3 BROAD = vec3(5.0, 20.0, 5.0);  // Noise cells per radian; y runs along the axis.
  const vec3 MEDIUM = vec3(34.0, 40.0, 34.0);
  const float EQUATOR_SHARPNESS = 12.0;  // Of the change of sense there.
  const float SPIN_GAIN = 0.8;
  const float TEXTURE_BY_SPIN = 0.08;
  const float BROAD_TEXTURE = 0.045;
  const float MEDIUM_TEXTURE = 0.015;
  const float BROAD_SPOTS = 0.6;
  const vec2 SPOT_EDGE = vec2(0.3, 1.0);  // Values of the noise.
  const float CLOUD_BETWEEN_SPOTS = 0.003;
  const float CLOUD_IN_SPOTS = -0.05;
  const vec2 MOTTLING_ONSET = vec2(0.4, 0.7);  // Sines of latitude.
  const vec2 SHARP_JET = vec2(0.5, 1.6);       // See Zone.
  const float CHEVRON_CLOUD = 0.2;

  float broad = noise(p * BROAD + intervalOffset);
  float medium = noise(p * MEDIUM + intervalOffset.zxy);
  float spin = softLimit(-SPIN_GAIN * activity * softLimit(EQUATOR_SHARPNESS * p.y));
  float spots =
      CLOUD_BETWEEN_SPOTS + CLOUD_IN_SPOTS * rising(SPOT_EDGE, -medium - BROAD_SPOTS * broad);
  return cloudTexture *
             (TEXTURE_BY_SPIN * spin + (BROAD_TEXTURE * broad + MEDIUM_TEXTURE * medium)) +
         mottling * spots * rising(MOTTLING_ONSET, abs(p.y)) +
         chevrons * CHEVRON_CLOUD * medium * rising(SHARP_JET, zoneAt(p.y).jetSharpness);
}
