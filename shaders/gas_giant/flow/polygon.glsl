// The flow around a pole: a circular jet plus a ring of storms just outside it. Each storm speeds
// the jet up and presses it inward, so its streamlines become a polygon (Prii 2025, 4.4.2.2).
#include "gas_giant/flow/polygon.h"
#include "lib/patch.glsl"
#include "lib/sphere.glsl"

const float JET_WIDTH = 0.3;  // In polygon radii.

uniform float hemisphere;
uniform float polygonRadius;
uniform float jetSpeed;
uniform float stormSpeed;
uniform int stormCount;
uniform vec4 storms[12];  // Centre and radius.

float radiiFromPole(vec3 p) { return distance(p, hemisphere * NORTH) / polygonRadius; }

// The gradient in xyz and the value in w, for a northern pole. The value is negative inside the
// polygon, and 0 along the middle of its jet.
vec4 polygonStream(vec3 p) {
  // Scales a bell-shaped stream function so that its fastest wind is 1.
  const float PEAK_SLOPE = 0.858;
  // Distances are in polygon radii, and speeds in the jet's.
  const float EYE_RADIUS = 0.25;
  const float EYE_SPIN = 3.0;
  const float SKIRT_SPEED = 0.45;
  const vec2 SKIRT_ONSET = vec2(1.1, 1.5);
  float radii = max(radiiFromPole(p), 1e-4);
  vec3 outward = (p - hemisphere * NORTH) / (radii * polygonRadius);
  float across = tanh((radii - 1.0) / JET_WIDTH);
  // A slow, nearly solid turn fills the middle, with a small eye at the pole itself.
  float speed =
      (1.0 - across * across) * min(2.0 * radii, 1.0) + EYE_SPIN * radii * bell(radii / EYE_RADIUS);
  // A broad skirt outside the jet keeps the storms from closing into eddies of their own.
  speed += SKIRT_SPEED * rising(SKIRT_ONSET, radii);
  vec4 stream = jetSpeed * vec4(outward * speed, across * JET_WIDTH * polygonRadius);
  int i = 0;
  do {
    vec3 offset = (p - storms[i].xyz) / storms[i].w;
    float height = stormSpeed / PEAK_SLOPE * exp(-dot(offset, offset));
    stream += height * vec4(-2.0 * offset, storms[i].w);
  } while (++i < stormCount);
  return stream;
}
