// From what the gas carries to the colour that is seen. See gas_giant::Pigments.
#include "lib/math.glsl"
#include "lib/noise.glsl"
#include "lib/surface.glsl"
#include "paint/deck.glsl"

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
  float inside = smoothstep(0.25, 0.75, body.a * (1.0 + fraying));
  return mix(color, body.rgb / max(body.a, 1e-3), inside);
}

const float SHADE_FREQUENCY = 42.0;

// Long stretches of a band that hold more pigment, or less.
float shadeAt(vec3 origin) {
  return shades * (noise(origin * vec3(1.3, 10.0, 1.3) + shadeOffset) +
                   0.7 * noise(origin * vec3(3.0, SHADE_FREQUENCY, 3.0) - shadeOffset));
}

vec3 shaded(vec3 color, float amount) {
  return pigmented(color, max(0.5 * amount, -0.9)) * exp2(-0.17 * amount);
}

Surface cloudTops(vec3 color, float height, vec3 p) {
  float relief = softLimit(contrast * height);
  // Mixed as square roots, nearer to how the eye and layered cloud both behave.
  vec3 root = sqrt(max(color, 1e-6));
  // Thinning cloud first bares the deck's own pigment; only a real gap shows the depths.
  float thinning = max(-relief, 0.0);
  float lowLatitude = 1.0 - 1.3 * p.y * p.y;
  root = pigmented(root, 1.5 * lowLatitude * thinning * (1.0 - thinning));
  root = mix(root, sqrt(deepColor), thinning * mix(0.7, 1.0, thinning));
  root = mix(root, sqrt(highColor), 0.85 * max(relief, 0.0));
  float veil = haze.a * smoothstep(hazeStart, 1.0, abs(p.y));
  return mattSurface(mix(root * root, haze.rgb, veil), 0.5 + 0.5 * softLimit(height));
}
