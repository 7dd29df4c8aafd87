// The planet from far away, lit by the sun, with its clouds, air and rings.
//
// Dividing by `shape` turns the oblate planet into the unit sphere, where most of the work is done.
#include "clouds/layer.glsl"
#include "export/pixel.glsl"
#include "layers/grading.glsl"
#include "lib/slope.glsl"
#include "view/atmosphere.glsl"
#include "view/camera.glsl"
#include "view/ring_light.glsl"

uniform vec3 toSun;
uniform vec3 shape;
uniform float minnaertExponent;
uniform float specular;
uniform float nightLights;
uniform float daylightGlow;  // The share of them that still shows by day.
uniform float glowLimbDarkening;
uniform float cloudRelief;
uniform float background;  // 1 is black and 0 transparent.

// Minnaert's law, with the terminator softened as haze and the sun's width soften it.
float diffuse(float cosSun, float cosView) {
  const float TWILIGHT = 0.06;
  float lit = 0.5 * (cosSun + sqrt(cosSun * cosSun + TWILIGHT * TWILIGHT));
  lit *= smoothstep(-3.0 * TWILIGHT, 0.0, cosSun);
  return pow(max(lit, 1e-9), minnaertExponent) * pow(max(cosView, 0.1), minnaertExponent - 1.0);
}

// The sun on rough water: Blinn's lobe with Schlick's Fresnel term.
float glint(vec3 normal, vec3 toEye) {
  const float SHININESS = 70.0;
  vec3 halfway = normalize(toEye + toSun + 1e-6);
  float fresnel = 0.025 + pow(max(1.0 - dot(halfway, toEye), 1e-6), 5.0);
  return fresnel * SHININESS / 8.0 * pow(max(dot(normal, halfway), 1e-6), SHININESS) *
         smoothstep(0.0, 0.15, dot(normal, toSun));
}

// The most sun that a slope can catch: none does once it has set.
float sunset(float cosSun) { return 6.0 * cosSun + 0.1; }

// How steeply cloud tops rise toward the sun. It matters little until the sun is low.
float cloudSlope(float height, vec3 p, float relief) {
  const float HEIGHT_SCALE = 0.0012;  // In planet radii.
  const float STEEPEST = 0.1;
  float slope = relief * HEIGHT_SCALE * dot(gradientOf(height, p), toSun);
  return STEEPEST * softLimit(slope / STEEPEST);
}

#if RELIEF_SHADOWS
// The share of the sun that the ground toward it leaves in view. Far ground is sampled coarsely.
float sunAboveRelief(vec3 p, float footprint, float height, float cosSun) {
  const float HIGH_SUN = 0.4;     // The cosine above which no slope is steep enough.
  const float FIRST_REACH = 2.5;  // In samples.
  const float REACH_STEP = 1.8;
  const float FURTHEST = 0.06;   // Radians.
  const float PENUMBRA = 0.035;  // Radians.
  const float SKYLIGHT = ATMOSPHERE > 0 ? 0.3 : 0.04;
  vec3 sunward = normalize(toSun - cosSun * p + 1e-6);
  bool low = cosSun < HIGH_SUN && cosSun > -HIGH_SUN;
  float horizon = -1.0;
  // The loop's body runs at least once, so where it is not needed it is made cheap.
  float reach = low ? FIRST_REACH * footprint : 1.0;
  do {
    float rise =
        reliefScale * (heightAt(normalize(p + reach * sunward), reach / FIRST_REACH) - height);
    horizon = max(horizon, rise / reach - 0.5 * reach);
  } while ((reach *= REACH_STEP) < FURTHEST);
  float hidden = smoothstep(-PENUMBRA, PENUMBRA, horizon - max(cosSun, PENUMBRA));
  return 1.0 - (1.0 - SKYLIGHT) * hidden * within(0.5 * HIGH_SUN, HIGH_SUN, abs(cosSun));
}
#endif

// What leaves the ground and the clouds toward the eye. `p` is on the unit sphere.
vec3 groundLight(vec3 p, float footprint, vec3 toEye) {
  Surface surface = graded(surfaceAt(p, footprint));
  vec3 up = normalize(p / shape);
  float cosSun = dot(up, toSun);
  float cosView = dot(up, toEye);
  float level = diffuse(cosSun, cosView);
  float onSlope = level;
#if RELIEF
  onSlope = diffuse(min(dot(localFrame(up) * surfaceNormal(p, footprint), toSun), sunset(cosSun)),
                    cosView);
#if RELIEF_SHADOWS
  onSlope *= sunAboveRelief(p, footprint, surface.height, cosSun);
#endif
#elif CLOUD_RELIEF
  onSlope =
      diffuse(min(cosSun - cloudSlope(surface.height, p, cloudRelief), sunset(cosSun)), cosView);
#endif
  vec3 reflected = surface.color * onSlope + specular * surface.specular * glint(up, toEye);
  const vec2 DUSK = vec2(-0.1, 0.2);  // Cosines of the sun's angle.
  vec3 glow = nightLights * surface.emission * mix(daylightGlow, 1.0, within(DUSK, cosSun));
  glow *= 1.0 - glowLimbDarkening * (1.0 - max(cosView, 0.0));
#if CLOUDS
  vec3 sunward = (toSun - cosSun * up) / max(cosSun, 0.2);
  vec4 clouds = cloudsAt(p, footprint);
  reflected *= 1.0 - 0.7 * cloudShadowAt(normalize(p + cloudAltitude * sunward), footprint);
#if CLOUD_BILLOWS
  // Thicker cloud is taller, so its sides catch a low sun.
  const float BILLOW_HEIGHT = 0.9;  // In the units of cloudSlope.
  float billows = cloudSlope(clouds.a, p, BILLOW_HEIGHT);
  level = diffuse(min(cosSun - billows, sunset(cosSun)), cosView);
#endif
  reflected = reflected * (1.0 - clouds.a) + clouds.rgb * level;
  glow *= 1.0 - 0.85 * clouds.a;
#endif
#if ATMOSPHERE
  // Much of what the air takes from the sunbeam still comes down as skylight.
  reflected *=
      pow(airTransmittance(p, normalize(toSun + max(0.03 - cosSun, 0.0) * up)) + 1e-9, vec3(0.25));
#endif
#if RINGS
  reflected *= ringShadow(p * shape, toSun);
#endif
  return reflected + glow;
}

// 0 in the planet's shadow.
float sunlightAt(vec3 p) {
  vec3 ray = normalize(toSun / shape);
  vec3 from = p / shape;
  float miss = length(from - min(dot(from, ray), 0.0) * ray);
  return smoothstep(0.99, 1.01, miss);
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

  vec4 planet = vec4(groundLight(ground, sight.footprint, toEye), 1.0);
  vec4 sky = vec4(0.0);
#if ATMOSPHERE
  Air air = airAlong(closest, ray, miss < 1.0 ? toGround : -1e3, normalize(toSun / shape));
#if RINGS
  air.light *= ringShadow(ground * shape, toSun);
#endif
  planet.rgb = planet.rgb * air.transmittance + air.light;
  // The alpha must be at least the light, or the picture could not hold it.
  sky = vec4(
      air.light,
      min(max(1.0 - air.transmittance.g, max(air.light.r, max(air.light.g, air.light.b))), 1.0));
#endif
  vec4 seen = mix(sky, planet, coverage);
#if RINGS
  vec3 onRings = through + toRingPlane(through, toEye) * toEye;
  vec4 rings = litRings(onRings, toEye, toSun, sunlightAt(onRings)) * step(1e-4, abs(toEye.y));
  bool inFront = dot(onRings / shape, ray) > 0.0;
  seen = inFront ? rings + seen * (1.0 - rings.a) : seen + rings * (1.0 - seen.a);
#endif
  return seen;
}

void sampleAt(vec2 place, out vec4 values[OUTPUTS]) {
  vec4 seen = seenAlong(rayAt(place));
  values[0] = vec4(seen.rgb, max(seen.a, background));
}
