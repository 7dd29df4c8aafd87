// The part of an interval that the eddies do, and the cloud that forms meanwhile.
//
// An interval is split: the eddies act first, then the jets and storms. So an eddy stays whole
// inside a jet that carries it several times its own width in one interval.
#include "gas_giant/flow/zones.glsl"
#include "lib/filtering.glsl"
#include "lib/noise.glsl"
#include "lib/sphere.glsl"

uniform samplerCube eddyPaths;
uniform float pathShare;
uniform float duration;  // In intervals, at most 1.
uniform float elapsed;   // Of the interval, before that.
uniform float folding;
uniform vec3 intervalOffset;  // Fresh noise for each interval.
uniform float cloudTexture;
uniform float mottling;
uniform float chevrons;

vec3 carriedByJets(vec3 p, float time) { return turnedEast(p, zoneAt(p.y).angularSpeed * time); }

const float MOST_ACTIVITY = 1.5;  // Beyond this, folding and cloud grow no further.

// Small, brief eddies that the fluid's grid cannot hold.
vec3 foldingWind(vec3 p, float activity) {
  const float FREQUENCY = 34.0;  // Noise cells per radian.
  const float STRAIN = 0.055;    // Per interval, for each unit of the noise's curvature.
  vec3 gradient = noiseWithGradient(p * FREQUENCY + intervalOffset.yzx).xyz;
  return windFromStream(p, gradient) *
         (folding * min(activity, MOST_ACTIVITY) * STRAIN / FREQUENCY);
}

// Cloud raised (or, if negative, cleared) at p in this interval. The flow does the rest: shear
// draws these blobs into streaks, and the core of a jet bends them into chevrons. For the LAYERED
// painter, `activity` is the eddies' vorticity against its usual strength.
float cloudSource(vec3 p, float activity) {
#if LAYERED
  // The cloud mostly follows the vorticity, which the gas keeps: anticyclones are high and bright.
  const vec3 BROAD = vec3(5.0, 20.0, 5.0);  // Noise cells per radian; y runs along the axis.
  const vec3 MEDIUM = vec3(34.0, 40.0, 34.0);
  const float EQUATOR_SHARPNESS = 12.0;  // Of the change of sense there.
  const float SPIN_GAIN = 0.8;
  const vec3 TEXTURE = vec3(0.08, 0.045, 0.015);  // By the spin, and broad and medium noise.
  const float BROAD_SPOTS = 0.6;
  const vec2 SPOT_EDGE = vec2(0.3, 1.0);  // Values of the noise.
  const vec2 BETWEEN_AND_IN_SPOTS = vec2(0.003, -0.05);
  const vec2 MOTTLING_ONSET = vec2(0.4, 0.7);  // Sines of latitude.
  const vec2 SHARP_JET = vec2(0.5, 1.6);       // See Zone.
  const float CHEVRON_CLOUD = 0.2;

  float broad = noise(p * BROAD + intervalOffset);
  float medium = noise(p * MEDIUM + intervalOffset.zxy);
  float spin = softLimit(-SPIN_GAIN * activity * softLimit(EQUATOR_SHARPNESS * p.y));
  float spots =
      dot(BETWEEN_AND_IN_SPOTS, vec2(1.0, rising(SPOT_EDGE, -medium - BROAD_SPOTS * broad)));
  return cloudTexture * dot(TEXTURE, vec3(spin, broad, medium)) +
         mottling * spots * rising(MOTTLING_ONSET, abs(p.y)) +
         chevrons * CHEVRON_CLOUD * medium * rising(SHARP_JET, zoneAt(p.y).jetSharpness);
#elif FINE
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
#else
  return 0.0;
#endif
}

// Where the gas at p was before a share of the eddies' work, with the cloud that it gained in w.
vec4 unstirred(vec3 p, float share) {
#if MID_INTERVAL
  // The eddies are known as they were when the interval began, and the jets have carried them
  // since.
  p = carriedByJets(p, -elapsed);
#endif
  vec4 path = filtered(eddyPaths, p);
  vec3 origin = p + share * pathShare * path.xyz;
  float activity = path.w;
#if FINE && !LAYERED
  origin -= share * duration * foldingWind(origin, activity);
#endif
  origin = normalize(origin);
  float cloud = cloudSource(origin, activity);
#if MID_INTERVAL
  origin = carriedByJets(origin, elapsed);
#endif
  return vec4(origin, cloud);
}
