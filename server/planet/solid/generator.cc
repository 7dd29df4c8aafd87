// Worlds with land and sea.

#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/layers/seeding.h"
#include "server/planet/solid/model.h"

namespace gasworks::solid {
namespace {

const std::map<v1::Solid::Model, const Model*>& Models() {
  static const std::map<v1::Solid::Model, const Model*> kModels = {
      {v1::Solid::NOISE, &NoiseModel()}, {v1::Solid::GEOLOGY, &GeologyModel()}};
  return kModels;
}

// A preset's own values, which seeders see, may leave it to the default.
const Model& ModelOf(const v1::Recipe& recipe) {
  return *Models().at(recipe.solid().has_model() ? recipe.solid().model() : v1::Solid::NOISE);
}

class Solid : public Generator {
  Seeders PresetSeeders() const override {
    Seeders seeders;
    for (const auto& [name, model] : Models()) seeders.merge(model->PresetSeeders());
    return seeders;
  }

  void Vary(v1::Recipe& recipe) const override {
    ModelOf(recipe).Vary(recipe);
    if (recipe.solid().biomes() == v1::Solid::EARTHLIKE) SeedAtmosphere(recipe);
  }

  absl::Status Check(const v1::Recipe& recipe) const override {
    if (!recipe.solid().has_biome_table()) return absl::OkStatus();
    return Prefixed(Decode(recipe.solid().biome_table(), 1).status(), "solid.biome_table: ");
  }

  absl::Status Recolor(const Swatches& /*swatches*/, const v1::Recipe& /*preset*/,
                       v1::Recipe& /*recipe*/) const override {
    return Invalid("a solid world takes its colours from solid.biome_table (--biome-table)");
  }

  Traits TraitsOf(const v1::Recipe& recipe) const override {
    const v1::Solid& solid = recipe.solid();
    return ModelOf(recipe).TraitsOf(recipe, {.height_km = solid.height_scale(),
                                             .solid = true,
                                             .glows = solid.cities() > 0 || solid.sea_glow() > 0,
                                             .glows_by_day = solid.sea_glow() > 0});
  }

  bool SameSimulation(const v1::Recipe& a, const v1::Recipe& b) const override {
    return ModelOf(a).SameSimulation(a, b);
  }

  double FlowDegreesPerStep(const v1::Recipe& recipe) const override {
    return HasCloudLayer(recipe) ? CloudModelOf(recipe).DegreesPerStep(recipe.cloud_layer()) : 0;
  }

  absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, Loop loop,
                                               gpu::Storage& storage,
                                               gpu::Commands& commands) const override {
    return ModelOf(recipe).Make(recipe, loop, storage, commands);
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Solid>(); }

}  // namespace gasworks::solid
