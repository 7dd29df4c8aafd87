// The whole sphere on a cylinder: equirectangular, or Lambert's equal-area.
#include "export/pixel.glsl"
#include "lib/sphere.glsl"

vec3 lightAt(vec2 place) {
  float longitude = place.x * PI;
#if EQUAL_AREA
  float ring = sqrt(max(1.0 - place.y * place.y, 0.0));
  vec3 direction = ring * directionOf(0.0, longitude) + place.y * NORTH;
#else
  vec3 direction = directionOf(place.y * 0.5 * PI, longitude);
#endif
  return surfaceAt(direction).color;
}
