#include "server/planet/layers/cloud_layer.h"

#include "server/planet/field.h"
#include "server/recipe/color.h"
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

}  // namespace

void AddCloudLayer(const v1::Recipe& recipe, const Moment& moment, Surface& surface) {
  const v1::CloudLayer& layer = recipe.cloud_layer();
  const SeededRandom random = CloudRandom(recipe);
  surface.shader.defines.insert(
      {{"CLOUD_TYPE", layer.noise().type()}, {"WEATHER", 0}, {"VEIL", 0}});
  surface.uniforms.insert(
      {{"cloudField", FieldUniform(layer.noise(), random["field"], moment, layer.speed())},
       {"cloudColor", glm::vec4(ToRgb(layer.color()), layer.opacity())},
       {"cloudDensity", layer.density()},
       {"cloudSwirl", layer.swirl()},
       {"cloudAltitude", layer.altitude()},
       {"cloudTurn", moment.Turn(layer.wind())},
       {"cloudCyclones", Cyclones(random["cyclones"])},
       {"cloudEddyOffset", moment.DriftingOffset(random["eddies"], layer.speed())}});
}

}  // namespace gasworks
