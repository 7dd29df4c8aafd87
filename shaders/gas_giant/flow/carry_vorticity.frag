// One interval of the fluid: the gas keeps its total potential vorticity, is nudged back toward the
// jets, and is stirred by convection.
#include "gas_giant/flow/activity.glsl"
#include "lib/cube.glsl"
#include "lib/filtering.glsl"
#include "lib/math.glsl"

uniform samplerCube vorticity;
uniform samplerCube displacement;
uniform float planetaryVorticity;
uniform float nudging;  // Per interval.
uniform float forcing;
uniform float forcingFrequency;
uniform vec3 forcingOffset;
uniform float maturity;
uniform float sharpening;
uniform float headStart;  // Share of the full strength that the first interval brings at once.

out float carried;

float backgroundVorticity(vec3 p) { return zoneAt(p.y).vorticity + planetaryVorticity * p.y; }

// What the bilinear read has just blurred away, estimated from four more. Putting it back
// sharpens fronts, and keeps the cores of vortices.
float sharpened(float centre, vec3 origin) {
  float texel = 2.0 / (faceSide * length(towardTexel(vec2(0.0))));
  vec4 around = vec4(filtered(vorticity, origin + faceBasis[0] * texel).x,
                     filtered(vorticity, origin - faceBasis[0] * texel).x,
                     filtered(vorticity, origin + faceBasis[1] * texel).x,
                     filtered(vorticity, origin - faceBasis[1] * texel).x);
  return centre + sharpening * (centre - dot(around, vec4(0.25)));
}

void main() {
  const float CALM_NUDGING = 0.6;  // Added where nothing stirs, so that calm bands stay calm.
  const float MATURE_CALM_NUDGING = 0.15;
  const vec2 CALM = vec2(0.0, 0.7);  // The activity at which that fades out.
  const float NOISE_GAIN = 3.0;      // Gives the noise unit variance.
  const float LIMIT = 8.0;           // More than a turn an interval cannot be followed.

  vec3 p = texelDirection();
  vec3 origin = normalize(p + filtered(displacement, p).xyz);
  float excess = filtered(vorticity, origin).x;
#if MATURE
  excess = sharpened(excess, origin);
#endif
  excess += backgroundVorticity(origin) - backgroundVorticity(p);

  float activity = activityAt(p, zoneAt(p.y));
#if MATURE
  float kept =
      exp(-nudging - mix(CALM_NUDGING, MATURE_CALM_NUDGING, maturity) * within(CALM, activity));
#else
  float kept = exp(-nudging - CALM_NUDGING * within(CALM, activity));
#endif
  // Random kicks of this size balance the nudging at the strength asked for.
  float kick = sqrt(1.0 - exp(-2.0 * nudging)) * forcing * activity;
#if MATURE
  kick = max(kick, headStart * forcing * activity);
#endif
  float stirring = NOISE_GAIN * noise(p * forcingFrequency + forcingOffset);
  carried = clamp(excess * kept + kick * stirring, -LIMIT, LIMIT);
}
