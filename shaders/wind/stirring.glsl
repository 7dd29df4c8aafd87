// The part of a leg that the eddies do, and the cloud that forms meanwhile.
//
// A leg is split: the eddies act first, then the jets and storms. So an eddy stays whole inside a
// jet that carries it several times its own width in one leg.
#include "lib/noise.glsl"
#include "lib/sphere.glsl"
#include "lib/zones.glsl"

uniform samplerCube eddyPaths;
uniform float pathShare;
uniform float duration;  // In legs, at most 1.
uniform float elapsed;   // Of the leg, before that.
uniform float folding;
uniform vec3 legOffset;  // Fresh noise for each leg.
uniform float cloudTexture;
uniform float mottling;
uniform float chevrons;

vec3 carriedByJets(vec3 p, float time) { return turnedEast(p, zoneAt(p.y).angularSpeed * time); }

// Small, brief eddies that the fluid's grid cannot hold.
vec3 foldingWind(vec3 p, float activity) {
  const float FREQUENCY = 34.0;
  const float STRAIN = 0.055;
  vec3 gradient = noiseWithGradient(p * FREQUENCY + legOffset.yzx).xyz;
  return windFromStream(p, gradient) * (folding * min(activity, 1.5) * STRAIN / FREQUENCY);
}

// Cloud raised (or, if negative, cleared) at p in this leg. The flow does the rest: shear draws
// these blobs into streaks, and the core of a jet bends them into chevrons.
float cloudSource(vec3 p, float activity) {
#if FINE
  float broad = noise(p * vec3(5.0, 22.0, 5.0) + legOffset);
  float medium = noise(p * vec3(24.0, 34.0, 24.0) + legOffset.zxy);
  float fine = noise(p * 60.0 - legOffset);
  float streaks = (0.06 + 0.11 * min(activity, 1.5)) * (1.15 * broad + 0.6 * medium + 0.3 * fine);

  float polar = smoothstep(0.5, 0.75, abs(p.y));
  float spots = medium + 0.55 * fine + 0.5 * broad;
  float mottle = polar * (0.12 * smoothstep(0.6, 1.1, spots) - 0.4 * smoothstep(0.45, 1.0, -spots));

  float jetCore = smoothstep(0.5, 1.6, zoneAt(p.y).jetSharpness);
  float rows = noise(p * vec3(26.0, 4.0, 26.0) - legOffset.zyx);
  return cloudTexture * streaks + mottling * mottle + 0.22 * chevrons * jetCore * rows;
#else
  return 0.0;
#endif
}

// Where the gas at p was before a share of the eddies' work, with the cloud that it gained in w.
vec4 unstirred(vec3 p, float share) {
#if MID_LEG
  // The eddies are known as they were when the leg began, and the jets have carried them since.
  p = carriedByJets(p, -elapsed);
#endif
  vec4 path = textureLod(eddyPaths, p, 0.0);
  vec3 origin = p + share * pathShare * path.xyz;
  float activity = path.w;
#if FINE
  origin -= share * duration * foldingWind(origin, activity);
#endif
  origin = normalize(origin);
  float cloud = cloudSource(origin, activity);
#if MID_LEG
  origin = carriedByJets(origin, elapsed);
#endif
  return vec4(origin, cloud);
}
