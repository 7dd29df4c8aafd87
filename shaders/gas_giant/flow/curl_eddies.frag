// Small storms between the jets, from curl noise on the tangent plane (Prii 2025, 4.4.2.3).
#include "gas_giant/flow/activity.glsl"
#include "lib/cube.glsl"
#include "lib/sphere.glsl"

uniform float eddySpeed;
uniform float eddyFrequency;
uniform vec3 eddyOffset;

out vec4 eddyWind;

// Nearly 1 or -1 between two jets, with the sign of their shear, and 0 in the core of a jet.
float shearSense(float sinLatitude) {
  const float WEAK_SHEAR = 0.25;  // Per interval.
  return softLimit(zoneAt(sinLatitude).vorticity / WEAK_SHEAR);
}

void main() {
  const float GAIN = 0.55;        // Makes the wind around a typical peak of the noise 1.
  const float TROUGH = 0.2;       // Noise deeper than this is cut off.
  const float SENSE_REACH = 0.2;  // In noise cells.
  vec3 p = texelDirection();
  float activity = activityAt(p, zoneAt(p.y));

  // The sense is averaged over a part of an eddy's width, or narrow jets would slice the eddies.
  float reach = SENSE_REACH / eddyFrequency;
  float above = shearSense(p.y + reach);
  float below = shearSense(p.y - reach);
  float sense = 0.25 * (above + below) + 0.5 * shearSense(p.y);
  float senseSlope = (above - below) / (2.0 * reach);

  // The stream function is -sense * hill^2. The hills are the noise's peaks with its troughs cut
  // off, so that every vortex turns the way the shear does.
  vec4 n = noiseWithGradient(p * eddyFrequency + eddyOffset);
  float hill = max(n.w + TROUGH, 0.0);
  vec3 gradient = -hill * (2.0 * sense * n.xyz + NORTH * senseSlope * hill / eddyFrequency);
  eddyWind = vec4(windFromStream(p, gradient) * GAIN * eddySpeed * activity, activity);
#if KEEPS_VORTICITY
  eddyWind.w *= sense * n.w / GAIN;  // Stands in for the vorticity, as in fluid_eddies.frag.
#endif
}
