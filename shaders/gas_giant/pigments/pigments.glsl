// From what the gas carries to the colour that is seen. See gas_giant::Pigments.
#include "gas_giant/pigments/deck.glsl"
#include "gas_giant/pigments/glow.glsl"
#include "lib/math.glsl"
#include "lib/noise.glsl"
#include "lib/surface.glsl"

// Premultiplied colours. The alpha of a body is a smooth hill that crosses 0.5 at the storm's rim,
// so the rim stays sharp however far the map is magnified.
uniform samplerCube stormBodies;
uniform samplerCube stormStains;

uniform float contrast;
uniform float shades;
uniform vec3 shadeOffset;
uniform vec3 highColor;
uniform vec3 deepColor;
uniform vec4 haze;
uniform float hazeStart;  // Sine of latitude.

// `fraying` moves the rim in or out.
vec3 withStormBody(vec3 color, vec4 body, float fraying) {
  const float RIM_SOFTNESS = 0.25;  // In the body's alpha, either side of the rim.
  float inside = smoothstep(0.5 - RIM_SOFTNESS, 0.5 + RIM_SOFTNESS, body.a * (1.0 + fraying));
  return mix(color, body.rgb / max(body.a, 1e-3), inside);
}

const float SHADE_FREQUENCY = 42.0;

// Long stretches of a band that hold more pigment, or less.
float shadeAt(vec3 origin) {
  // Noise cells per radian; y runs along the axis.
  const vec3 STRETCHES = vec3(1.3, 10.0, 1.3);
  const vec3 LANES = vec3(3.0, SHADE_FREQUENCY, 3.0);
  const float LANE_STRENGTH = 0.7;
  return shades * (noise(origin * STRETCHES + shadeOffset) +
                   LANE_STRENGTH * noise(origin * LANES - shadeOffset));
}

// Warmer and cooler stretches, which have nothing to do with lightness.
float hueAt(vec3 origin) {
  const vec3 FREQUENCY = vec3(5.0, 24.0, 5.0);  // Noise cells per radian.
  return noise(origin * FREQUENCY + shadeOffset.zxy);
}

struct Shade {
  float pigment;  // For `pigmented`.
  float gain;
};

Shade shadeOf(float amount) {
  const float PIGMENT_GAIN = 0.5;
  const float LEAST_PIGMENT = -0.9;  // At -1 the colour would be grey.
  const float DARKENING = 0.17;      // Stops.
  return Shade(max(PIGMENT_GAIN * amount, LEAST_PIGMENT), exp2(-DARKENING * amount));
}

vec3 shaded(vec3 color, Shade shade) { return pigmented(color, shade.pigment) * shade.gain; }

vec3 withHaze(vec3 color, vec3 p) {
  return mix(color, haze.rgb, haze.a * smoothstep(hazeStart, 1.0, abs(p.y)));
}

Surface cloudTops(vec3 color, float height, vec3 p) {
  const float BARED_PIGMENT = 1.5;    // How much richer thin cloud is at the equator.
  const float PIGMENT_FALLOFF = 1.3;  // With the squared sine of latitude; poleward it turns grey.
  const float THIN_OPENNESS = 0.7;    // Share of the depths that the first thinning lets through.
  const float HIGH_OPACITY = 0.85;    // Of the highest cloud.
  float relief = softLimit(contrast * height);
  // Mixed as square roots, nearer to how the eye and layered cloud both behave.
  vec3 root = sqrt(max(color, 1e-6));
  // Thinning cloud first bares the deck's own pigment; only a real gap shows the depths.
  float thinning = max(-relief, 0.0);
  float lowLatitude = 1.0 - PIGMENT_FALLOFF * p.y * p.y;
  root = pigmented(root, BARED_PIGMENT * lowLatitude * thinning * (1.0 - thinning));
  root = mix(root, sqrt(deepColor), thinning * mix(THIN_OPENNESS, 1.0, thinning));
  root = mix(root, sqrt(highColor), HIGH_OPACITY * max(relief, 0.0));
  Surface surface = mattSurface(withHaze(root * root, p), 0.5 + 0.5 * softLimit(height));
#if GLOW
  surface.emission = glowAt(p, color, relief, max(relief, 0.0));
#endif
  return surface;
}
