// Rivers, as lines from each texel's centre to the next one downstream.
#include "lib/math.glsl"
#include "solid/geology/fields.glsl"

// The share of a sample that water covers, and how much it is on a river's banks. Where the result
// is not `wanted`, less work is done.
vec2 riversAt(vec3 p, float spacing, bool wanted) {
  // These are of the root of the discharge, which a river's width follows.
  const vec3 WIDTH = vec3(0.0024, 0.006, 0.2);  // Its half width for 1, the least, and the most.
  const vec2 BANKS = vec2(0.004, 0.07);
  const float BANK_TEXELS = 0.3;
  const vec2 BLUR = vec2(0.7, 0.3);  // In samples, and in half widths.
  float side = float(textureSize(riverMap, 0).x);
  float bankWidth = 2.0 * BANK_TEXELS / side;
  vec2 result = vec2(0.0);
  int i = 0;
  do {
    vec3 centre = texelCentre(p, side, vec2(i & 1, i >> 1) - 0.5);
    vec4 river = textureLod(riverMap, centre, 0.0);
    vec3 reach = river.xyz / side;
    vec3 away = p - centre;
    float gap =
        length(away - reach * clamp(dot(away, reach) / (dot(reach, reach) + 1e-12), 0.0, 1.0));
    float width = WIDTH.x * clamp(river.w - WIDTH.y, 0.0, WIDTH.z);
    float blur = max(BLUR.x * spacing, BLUR.y * width);
    float water = (min(gap + blur, width) - max(gap - blur, -width)) / (2.0 * blur);
    float banks = sqrt(rising(BANKS, river.w)) * within(0.0, max(bankWidth, spacing), gap) *
                  min(bankWidth / spacing, 1.0);
    result = max(result, vec2(water, banks));
  } while (++i < (wanted ? 4 : 1));
  return result;
}
