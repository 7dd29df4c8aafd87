#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/planet/moment.h"
#include "server/planet/surface.h"

namespace gasworks {

inline bool HasCloudLayer(const v1::Recipe& recipe) { return recipe.cloud_layer().opacity() > 0; }

// Adds the inputs of shaders/clouds/layer.glsl, but for those of AddWeather.
void AddCloudLayer(const v1::Recipe& recipe, const Moment& moment, Surface& surface);

}  // namespace gasworks
