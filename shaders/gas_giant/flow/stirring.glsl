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

// The painter's cloud source defines this: the cloud raised (or, if negative, cleared) at p in this
// interval. The flow does the rest: shear draws these blobs into streaks, and the core of a jet
// bends them into chevrons. `activity` is the w of Flow::EddyWind.
float cloudSource(vec3 p, float activity);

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
#if FOLDS
  origin -= share * duration * foldingWind(origin, activity);
#endif
  origin = normalize(origin);
#if FINE
  float cloud = cloudSource(origin, activity);
#else
  float cloud = 0.0;
#endif
#if MID_INTERVAL
  origin = carriedByJets(origin, elapsed);
#endif
  return vec4(origin, cloud);
}
