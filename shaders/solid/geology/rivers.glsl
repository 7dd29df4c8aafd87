// Rivers, as lines from each texel's centre to the next one downstream.
#include "lib/math.glsl"
#include "solid/geology/fields.glsl"

struct RiverCover {
  float water;  // The share of the sample that it covers.
  float banks;  // 1 beside a great river.
};

// Where the result is not `wanted`, less work is done.
RiverCover riversAt(vec3 p, float spacing, bool wanted) {
  const float HALF_WIDTH_PER_SIZE = 0.0024;  // Radians. See RiverTexel for the size.
  const float LEAST_SIZE = 0.006;            // Smaller streams are not drawn.
  const float MOST_EXTRA_SIZE = 0.2;         // This far above the least, rivers stop widening.
  const vec2 BANKS = vec2(0.004, 0.07);      // The sizes over which banks appear.
  const float BANK_TEXELS = 0.3;
  const float BLUR_IN_SAMPLES = 0.7;
  const float BLUR_IN_HALF_WIDTHS = 0.3;
  float side = float(textureSize(riverMap, 0).x);
  float bankWidth = 2.0 * BANK_TEXELS / side;
  RiverCover cover = RiverCover(0.0, 0.0);
  int i = 0;
  do {
    vec3 centre = texelCentre(p, side, vec2(i & 1, i >> 1) - 0.5);
    RiverTexel river = unpackRiver(textureLod(riverMap, centre, 0.0));
    vec3 reach = river.downstream / side;
    vec3 away = p - centre;
    float gap =
        length(away - reach * clamp(dot(away, reach) / (dot(reach, reach) + 1e-12), 0.0, 1.0));
    float width = HALF_WIDTH_PER_SIZE * clamp(river.size - LEAST_SIZE, 0.0, MOST_EXTRA_SIZE);
    float blur = max(BLUR_IN_SAMPLES * spacing, BLUR_IN_HALF_WIDTHS * width);
    float water = (min(gap + blur, width) - max(gap - blur, -width)) / (2.0 * blur);
    float banks = sqrt(rising(BANKS, river.size)) * within(0.0, max(bankWidth, spacing), gap) *
                  min(bankWidth / spacing, 1.0);
    cover = RiverCover(max(cover.water, water), max(cover.banks, banks));
  } while (++i < (wanted ? 4 : 1));
  return cover;
}
