#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/storage.h"
#include "server/planet/moment.h"
#include "server/planet/surface.h"

namespace gasworks {

bool HasWeather(const v1::Recipe& recipe);

// No wind of the cloud layer is faster.
double WeatherDegreesPerStep(const v1::CloudLayer& layer);

// For a surface that has its cloud layer. It then also needs the maps of DrawWeather.
void AddWeather(const v1::Recipe& recipe, const Moment& moment, Surface& surface);

// The coarse maps of the weather at one moment. Winds are a function of time, so any moment costs
// the same.
gpu::Uniforms DrawWeather(const v1::Recipe& recipe, const Moment& moment, const Surface& surface,
                          gpu::Storage& storage, gpu::Commands& commands);

}  // namespace gasworks
