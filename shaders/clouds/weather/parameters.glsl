// What all the passes of the WEATHER model know of the recipe.
#include "clouds/layer.glsl"
#include "clouds/weather/constants.h"

uniform vec2 cloudAges;
uniform float cloudiness;
uniform float storminess;
uniform float convection;
uniform vec4 veil;  // The colour of its streaks, and its opacity.
