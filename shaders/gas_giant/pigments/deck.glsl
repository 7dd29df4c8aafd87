// The colour that gas takes on where it is: its band's, or that of the artist's picture.
#include "gas_giant/flow/zones.h"
#include "lib/filtering.glsl"

uniform sampler1D zoneColors;
uniform samplerCube sourcePicture;

float brightest(vec3 color) { return max(max(color.r, color.g), max(color.b, 1e-4)); }

// The colour with a share more of its own pigment, which makes it richer, or with less.
vec3 pigmented(vec3 color, float more) {
  return color * pow(max(color / brightest(color), 1e-4), vec3(more));
}

// The alpha is how strongly cloud texture shows.
vec4 deckAt(vec3 p) {
#if PICTURE
  const float PICTURE_CONTRAST = 0.6;  // A picture has texture of its own already.
  return vec4(filtered(sourcePicture, p).rgb, PICTURE_CONTRAST);
#else
  // The table is fine enough to go unfiltered, which is much cheaper in software.
  return texelFetch(zoneColors,
                    clamp(int((p.y * 0.5 + 0.5) * kZoneTableSize), 0, kZoneTableSize - 1), 0);
#endif
}
