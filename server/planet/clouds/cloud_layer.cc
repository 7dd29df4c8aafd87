#include "server/planet/clouds/cloud_layer.h"

#include "server/planet/field.h"
#include "server/recipe/color.h"
#include "server/recipe/seeds.h"

namespace gasworks {

const CloudModel& CloudModelOf(const v1::Recipe& recipe) {
  static const std::map<v1::CloudLayer::Model, const CloudModel*> kModels = {
      {v1::CloudLayer::NOISE, &NoiseClouds()}, {v1::CloudLayer::WEATHER, &WeatherClouds()}};
  return *kModels.at(recipe.cloud_layer().model());
}

Layer CloudLayerOf(const v1::Recipe& recipe, const Moment& moment, const Surface& below) {
  const v1::CloudLayer& clouds = recipe.cloud_layer();
  const SeededRandom random = CloudRandom(recipe);
  Layer layer{
      .shader = {.defines = {{"CLOUD_TYPE", clouds.noise().type()}}},
      .uniforms = {
          {"cloudField", FieldUniform(clouds.noise(), random["field"], moment, clouds.speed())},
          {"cloudColor", glm::vec4(ToRgb(clouds.color()), clouds.opacity())},
          {"cloudDensity", clouds.density()},
          {"cloudSwirl", clouds.swirl()},
          {"cloudTurn", moment.Turn(clouds.wind())},
          {"cloudEddyOffset", moment.DriftingOffset(random["eddies"], clouds.speed())}}};
  CloudModelOf(recipe).AddTo(layer, recipe, moment, below);
  return layer;
}

}  // namespace gasworks
