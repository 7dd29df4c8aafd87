// The cloud layer of a recipe. See AddCloudLayer and AddWeather in C++.
#include "clouds/weather/constants.h"
#include "lib/field.glsl"
#include "lib/sphere.glsl"

uniform vec4 cloudField[kFieldVectors];
uniform vec4 cloudColor;  // With the layer's opacity.
uniform float cloudDensity;
uniform float cloudSwirl;
uniform float cloudTurn;  // Radians east.
uniform vec3 cloudEddyOffset;
uniform vec2 cloudAges;
uniform float cloudiness;
uniform float storminess;
uniform float convection;
uniform vec4 veil;  // The colour of its streaks, and its opacity.

vec3 turnedAbout(vec3 p, vec3 axis, float angle) {
  return mix(dot(p, axis) * axis, p, cos(angle)) + sin(angle) * cross(axis, p);
}
