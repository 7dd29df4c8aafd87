// The contract between a cloud model, which defines these functions, and a projection, which calls
// them. For `footprint`, see surfaceAt.
#include "lib/field.glsl"
#include "lib/sphere.glsl"

uniform vec4 cloudField[kFieldVectors];
uniform vec4 cloudColor;  // With the layer's opacity.
uniform float cloudDensity;
uniform float cloudSwirl;
uniform float cloudTurn;  // Radians east.
uniform vec3 cloudEddyOffset;

// Premultiplied.
vec4 cloudsAt(vec3 p, float footprint);

// The opacity that shades the ground.
float cloudShadowAt(vec3 p, float footprint);
