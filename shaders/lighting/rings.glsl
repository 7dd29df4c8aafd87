// Rings in sunlight: a thin layer of particles in the plane y = 0, lit from one side and shadowed
// by the planet. An `opacity` is as seen from straight above.

const float RING_LEAST_SINE = 0.01;  // Of a line's angle to the plane.
const float RING_SUN_BLUR = 0.003;   // The width of a shadow's edge, in planet radii.
// Below 1, as ringlight and light scattered between particles keep the shadow from being black.
const float RING_SHADOW_STRENGTH = 0.94;
const float RING_SINGLE_SCATTERING = 1.7;    // The factor on Lommel and Seeliger's law.
const float RING_MULTIPLE_SCATTERING = 0.1;  // A brightness.
const float RING_DIFFUSION_SINE = 0.35;      // Diffuse light crosses more steeply than the sun's.
const float RING_DARK_SIDE = 0.02;           // The brightness of opaque rings there.
const float RING_BRIGHTEST = 1.2;
const float RING_PLANETSHINE = 0.015;  // The share of their light left in the planet's shadow.
const float RING_PENUMBRA = 0.01;      // Half the width of that shadow's edge, in planet radii.

// The share of light stopped along a slant with this sine.
float slantOpacity(float opacity, float sine) {
  return 1.0 - pow(max(1.0 - opacity, 1.0e-4), 1.0 / max(abs(sine), RING_LEAST_SINE));
}

// Where a line meets the rings' plane. One that runs along the plane meets it far outside them.
float toRingPlane(vec3 p, vec3 direction) {
  return -p.y / (abs(direction.y) < 1.0e-5 ? 1.0e-5 : direction.y);
}

// The share of sunlight let through by rings that are `along` away toward the sun.
float sunThroughRings(float opacity, float along, vec3 toSun) {
  return 1.0 - RING_SHADOW_STRENGTH * step(0.0, along) * slantOpacity(opacity, toSun.y);
}

// 0 in the planet's shadow.
float sunPastPlanet(vec3 p, vec3 toSun, vec3 shape) {
  vec3 ray = normalize(toSun / shape);
  vec3 start = p / shape;
  float miss = length(start - min(dot(start, ray), 0.0) * ray);
  return smoothstep(1.0 - RING_PENUMBRA, 1.0 + RING_PENUMBRA, miss);
}

// The colour and opacity that the eye sees of the rings at p. Not premultiplied.
vec4 litRings(vec3 color, float opacity, vec3 p, vec3 toEye, vec3 toSun, vec3 shape) {
  float sunHeight = max(abs(toSun.y), RING_LEAST_SINE);
  float eyeHeight = max(abs(toEye.y), RING_LEAST_SINE);
  // Lommel and Seeliger's law on the lit side. On the other, only thin rings pass light on.
  float reflected =
      RING_SINGLE_SCATTERING * sunHeight / (sunHeight + eyeHeight) + RING_MULTIPLE_SCATTERING;
  float passed =
      reflected * (1.0 - slantOpacity(opacity, sunHeight + RING_DIFFUSION_SINE)) + RING_DARK_SIDE;
  float brightness = min(toSun.y * toEye.y > 0.0 ? reflected : passed, RING_BRIGHTEST);
  return vec4(color * brightness * mix(RING_PLANETSHINE, 1.0, sunPastPlanet(p, toSun, shape)),
              slantOpacity(opacity, toEye.y));
}
