#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/storage.h"
#include "server/planet/moment.h"
#include "server/planet/surface.h"

namespace gasworks {

bool HasWeather(const v1::Recipe& recipe);

// No wind of the cloud layer is faster.
double WeatherDegreesPerStep(const v1::CloudLayer& layer);

// Draws the coarse maps of the weather at one moment, and adds them to a surface that has its cloud
// layer. Winds are a function of time, so any moment costs the same.
void AddWeather(const v1::Recipe& recipe, const Moment& moment, gpu::Storage& storage,
                gpu::Commands& commands, Surface& surface);

}  // namespace gasworks
