// The rings, unlit: a strip along a radius, or their whole plane from above the north pole.
#include "export/pixel.glsl"
#include "layers/rings.glsl"

uniform vec2 pictureSigns;  // -1 puts the strip's inner edge on the right, or flips the plane.

void sampleAt(vec2 place, out vec4 values[OUTPUTS]) {
  const float FRINGE_OPACITY = 1e-3;  // Under half a level of 8 bits.
  place *= pictureSigns;
  float share = 1.0 / (pictureSize.x * float(samplesAcross));
#if PLANE
  vec4 rings = ringsAt(ringRadii.y * vec3(place.x, 0.0, -place.y), 2.0 * ringRadii.y * share);
#else
  float radius = mix(ringRadii.x, ringRadii.y, 0.5 + 0.5 * place.x);
  vec4 rings = ringProfile(radius, (ringRadii.y - ringRadii.x) * share);
#endif
  values[0] = rings + FRINGE_OPACITY * (1.0 - rings.a) * vec4(fringeColor, 1.0);
}
