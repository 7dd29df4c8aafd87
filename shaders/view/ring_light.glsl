// Rings in sunlight: a thin layer of particles, lit from one side and shadowed by the planet.
#include "layers/rings.glsl"
#include "lib/sampling.glsl"

// The share of light stopped along a slant, from the opacity straight through.
float slantOpacity(float opacity, vec3 direction) {
  return 1.0 - pow(max(1.0 - opacity, 1e-4), 1.0 / max(abs(direction.y), 0.01));
}

// Where a line meets the rings' plane. One that runs along the plane meets it far outside them.
float toRingPlane(vec3 p, vec3 direction) {
  return -p.y / (abs(direction.y) < 1e-5 ? 1e-5 : direction.y);
}

float radialSpacing(vec3 p) { return sampleSpacing(vec3(length(p.xz), 0.0, 0.0)); }

// The share of sunlight that the rings let through to a point.
float ringShadow(vec3 p, vec3 toSun) {
  const float SUN_BLUR = 0.003;
  float along = toRingPlane(p, toSun);
  vec3 crossing = p + along * toSun;
  float opacity = ringProfile(length(crossing.xz), radialSpacing(crossing) + SUN_BLUR).a;
  // Ringlight and light scattered between particles keep the shadow from being black.
  return 1.0 - 0.94 * step(0.0, along) * slantOpacity(opacity, toSun);
}

// Premultiplied. `sunlight` is 0 in the planet's shadow.
vec4 litRings(vec3 p, vec3 toEye, vec3 toSun, float sunlight) {
  vec4 rings = ringsAt(p, radialSpacing(p));
  float opacity = slantOpacity(rings.a, toEye);
  float sunHeight = max(abs(toSun.y), 0.01);
  float eyeHeight = max(abs(toEye.y), 0.01);
  // Lommel and Seeliger's law on the lit side. On the other, only thin rings pass light on.
  float reflected = 1.7 * sunHeight / (sunHeight + eyeHeight) + 0.1;
  float passed = reflected * (1.0 - slantOpacity(rings.a, vec3(0.0, sunHeight + 0.35, 0.0))) + 0.02;
  float brightness = min(toSun.y * toEye.y > 0.0 ? reflected : passed, 1.2);
  return vec4(rings.rgb / max(rings.a, 1e-4) * brightness * mix(0.015, 1.0, sunlight), 1.0) *
         opacity;
}
