// The cloud layer. Either model defines cloudsAt, which is premultiplied, and cloudShadowAt.
#include "clouds/weather/parameters.glsl"
#include "lib/sampling.glsl"
#include "lib/smooth_cube.glsl"

// A file is included only once, so what both models use must come first.
#if WEATHER
#include "clouds/weather/clouds.glsl"
#else
#include "clouds/noise/clouds.glsl"
#endif
