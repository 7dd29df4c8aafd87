#pragma once

#include "gasworks/v1/recipe.pb.h"
#include "server/planet/layer.h"
#include "server/planet/moment.h"
#include "server/planet/surface.h"

namespace gasworks {

inline bool HasCloudLayer(const v1::Recipe& recipe) { return recipe.cloud_layer().opacity() > 0; }

// One way to make a cloud layer. Each has a file here, a folder in shaders/clouds, and a row in
// cloud_layer.cc.
class CloudModel {
 public:
  virtual ~CloudModel() = default;

  // Adds its shader to a layer that has the inputs of shaders/clouds/layer.glsl. If it has a wind
  // and the surface has no `last_step`, it gives that uniform too.
  virtual void AddTo(Layer& layer, const v1::Recipe& recipe, const Moment& moment,
                     const Surface& below) const = 0;
  // For the flow map; 0 if it has no wind. No wind is faster.
  virtual double DegreesPerStep(const v1::CloudLayer& /*layer*/) const { return 0; }
  // Its thicker cloud is taller, and so catches a low sun.
  virtual bool Billows() const { return false; }
};

const CloudModel& NoiseClouds();
const CloudModel& WeatherClouds();

// These two need HasCloudLayer.
const CloudModel& CloudModelOf(const v1::Recipe& recipe);
Layer CloudLayerOf(const v1::Recipe& recipe, const Moment& moment, const Surface& below);

}  // namespace gasworks
