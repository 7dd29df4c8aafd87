// The cloud layer. Either model defines cloudsAt, which is premultiplied, and cloudShadowAt.
#include "lib/sampling.glsl"
#include "lib/smooth_cube.glsl"
#include "weather/parameters.glsl"

// A file is included only once, so what both models use must come first.
#if WEATHER
#include "weather/clouds.glsl"
#else
#include "layers/noise_clouds.glsl"
#endif
