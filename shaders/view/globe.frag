// The planet from far away, lit by the sun, with its clouds, air and rings.
//
// Dividing by `shape` turns the oblate planet into the unit sphere, where most of the work is done.
#include "clouds/layer.glsl"
#include "export/pixel.glsl"
#include "layers/grading.glsl"
#include "layers/rings.glsl"
#include "lib/sampling.glsl"
#include "lib/slope.glsl"
#include "view/camera.glsl"
#include "view/lighting.glsl"

uniform vec3 toSun;
uniform float background;  // 1 is black and 0 transparent.

#if RELIEF_SHADOWS
// The share of the sun that the ground toward it leaves in view.
float sunAboveRelief(vec3 p, float footprint, float height, float cosSun) {
  vec3 sunward = sunwardAlongGround(p, toSun, cosSun);
  float horizon = -1.0;
  // The loop's body runs at least once, so where it is not needed it is made cheap.
  float reach = abs(cosSun) < RELIEF_HIGH_SUN ? RELIEF_FIRST_REACH * footprint : 1.0;
  do {
    float there = heightAt(normalize(p + reach * sunward), reach / RELIEF_FIRST_REACH);
    horizon = max(horizon, horizonSlope(shadowHeight * (there - height), reach));
  } while ((reach *= RELIEF_REACH_GROWTH) < RELIEF_LAST_REACH);
  return sunAboveHorizon(horizon, cosSun, shadowSkylight);
}
#endif

float radialSpacing(vec3 p) { return sampleSpacing(vec3(length(p.xz), 0.0, 0.0)); }

// The share of sunlight that the rings let through to a point.
float ringShadow(vec3 p) {
  float along = toRingPlane(p, toSun);
  vec3 crossing = p + along * toSun;
  float opacity = ringProfile(length(crossing.xz), radialSpacing(crossing) + RING_SUN_BLUR).a;
  return sunThroughRings(opacity, along, toSun);
}

// What leaves the ground and the clouds toward the eye. `p` is on the unit sphere.
vec3 groundLight(vec3 p, float footprint, vec3 toEye) {
  Surface surface = graded(surfaceAt(p, footprint));
  vec3 up = normalize(p / shape);
  float cosSun = dot(up, toSun);
  float cosView = dot(up, toEye);
  float cosSlope = cosSun;
  float sunShare = 1.0;
#if RELIEF
  cosSlope = cosSunOnSlope(dot(localFrame(up) * surfaceNormal(p, footprint), toSun), cosSun);
#if RELIEF_SHADOWS
  sunShare = sunAboveRelief(p, footprint, surface.height, cosSun);
#endif
#elif CLOUD_RELIEF
  cosSlope = cosSunOnCloud(cloudTopHeight * dot(gradientOf(surface.height, p), toSun), cosSun);
#endif
  vec3 reflected =
      groundReflection(surface.color, surface.specular, cosSlope, sunShare, up, toEye, toSun);
  vec4 clouds = vec4(0.0);
#if CLOUDS
  clouds = cloudsAt(p, footprint);
  float shading = cloudShadowAt(cloudShadingPlace(p, up, toSun, cloudAltitude), footprint);
  float cosCloud = cosSun;
#if CLOUD_BILLOWS
  // Thicker cloud is taller, so its sides catch a low sun.
  cosCloud = cosSunOnCloud(billowHeight * dot(gradientOf(clouds.a, p), toSun), cosSun);
#endif
  reflected = cloudyReflection(reflected, clouds, shading, cosCloud, cosView);
#endif
#if ATMOSPHERE
  reflected *= daylightAt(p, up, toSun);
#endif
#if RINGS
  reflected *= ringShadow(p * shape);
#endif
  return reflected + groundGlow(surface.emission, clouds.a, cosSun, cosView);
}

// Premultiplied.
vec4 seenAlong(Ray sight) {
  vec3 toEye = sight.toEye;
  vec3 through = sight.through;
  vec3 ray = normalize(toEye / shape);
  vec3 closest = through / shape - dot(through / shape, ray) * ray;
  float miss = length(closest);
  float toGround = sqrt(max(1.0 - miss * miss, 0.0));
  vec3 ground = closest / max(miss, 1.0) + toGround * ray;
  float coverage = clamp((1.0 - miss) / sight.footprint + 0.5, 0.0, 1.0);

  vec3 fromGround = groundLight(ground, sight.footprint, toEye);
  vec3 scattered = vec3(0.0);
  vec3 transmittance = vec3(1.0);
#if ATMOSPHERE
  scattered = airLight(closest, ray, miss < 1.0 ? toGround : AIR_FAR_SIDE, toSun, transmittance);
#if RINGS
  scattered *= ringShadow(ground * shape);
#endif
#endif
  vec4 seen = airOverGround(fromGround, coverage, scattered, transmittance);
#if RINGS
  vec3 onRings = through + toRingPlane(through, toEye) * toEye;
  vec4 rings = ringsAt(onRings, radialSpacing(onRings));
  rings = litRings(rings.rgb / max(rings.a, 1e-4), rings.a, onRings, toEye, toSun, shape);
  seen = ringsAroundPlanet(seen, rings, onRings, toEye, shape);
#endif
  return seen;
}

void sampleAt(vec2 place, out vec4 values[OUTPUTS]) {
  vec4 seen = seenAlong(rayAt(place));
  values[0] = vec4(seen.rgb, max(seen.a, background));
}
