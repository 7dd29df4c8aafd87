// The NOISE model of the cloud layer: a field that cyclones and eddies have wound up.

#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/sphere.h"
#include "server/recipe/seeds.h"
#include "shaders/clouds/noise/cyclones.h"

namespace gasworks {
namespace {

// Spread around the storm tracks of both hemispheres, with a small hurricane in each.
std::vector<glm::vec4> Cyclones(const SeededRandom& random) {
  constexpr int kPerHemisphere = kCloudCyclones / 2;
  std::vector<glm::vec4> cyclones;
  for (const int hemisphere : {1, -1}) {
    for (int i = 0; i < kPerHemisphere; ++i) {
      const SeededRandom one = random[hemisphere][i];
      const bool tropical = i == 0;
      const double latitude =
          tropical ? one["latitude"].Uniform(12, 24) : one["latitude"].Uniform(36, 66);
      const double longitude = 2 * kPi * (i + one["longitude"].Uniform()) / (kPerHemisphere - 1);
      const double radius =
          tropical ? one["radius"].Uniform(0.06, 0.1) : one["radius"].Uniform(0.13, 0.26);
      cyclones.emplace_back(Direction(glm::radians(hemisphere * latitude), longitude),
                            hemisphere * radius);
    }
  }
  return cyclones;
}

class NoiseCloudModel : public CloudModel {
  void AddTo(Layer& layer, const v1::Recipe& recipe, const Moment& /*moment*/,
             const Surface& /*below*/) const override {
    gpu::Append(layer.shader, {{"clouds/noise/clouds.glsl"}});
    gpu::AddAll(layer.uniforms, {{"cloudCyclones", Cyclones(CloudRandom(recipe)["cyclones"])}});
  }
};

}  // namespace

const CloudModel& NoiseClouds() {
  static const NoiseCloudModel kModel;
  return kModel;
}

}  // namespace gasworks
