// The frame: right-handed, north is +Y, longitude 0 is +X and longitude 90 E is -Z.
#include "lib/math.glsl"

const vec3 NORTH = vec3(0.0, 1.0, 0.0);

vec3 directionOf(float latitude, float longitude) {
  return vec3(cos(latitude) * cos(longitude), sin(latitude), -cos(latitude) * sin(longitude));
}

vec3 turnedEast(vec3 p, float angle) {
  float c = cos(angle);
  float s = sin(angle);
  return vec3(c * p.x + s * p.z, p.y, c * p.z - s * p.x);
}

// East, north and up. At a pole, where any choice would do, it is that of longitude 0.
mat3 localFrame(vec3 p) {
  vec3 east = normalize(vec3(p.z, 0.0, -p.x - 1e-12));
  return mat3(east, cross(p, east), p);
}

// Wind along the contours of a stream function, anticlockwise around its lows. Tangent to the
// sphere and free of divergence; the part of the gradient that points off the sphere drops out.
vec3 windFromStream(vec3 p, vec3 streamGradient) { return cross(p, streamGradient); }

vec3 turnedAbout(vec3 p, vec3 axis, float angle) {
  return mix(dot(p, axis) * axis, p, cos(angle)) + sin(angle) * cross(axis, p);
}
