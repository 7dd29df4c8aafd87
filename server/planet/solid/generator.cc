// Worlds with land and sea. See shaders/solid/geology/surface.glsl, and solid.glsl for the NOISE
// model.

#include <utility>

#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/field.h"
#include "server/planet/layers/weather.h"
#include "server/planet/solid/biomes.h"
#include "server/planet/solid/materials.h"
#include "server/planet/solid/seeding.h"
#include "server/planet/solid/world.h"
#include "server/planet/stateless_generator.h"
#include "server/recipe/seeds.h"

namespace gasworks::solid {
namespace {

bool HasGeology(const v1::Recipe& recipe) { return recipe.solid().model() == v1::Solid::GEOLOGY; }

class Solid : public StatelessGenerator {
  Seeders PresetSeeders() const override { return WorldSeeders(); }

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
    const bool geology = HasGeology(recipe);
    const bool molten = solid.sea_glow() > 0 || (geology && solid.world().eruptions() > 0);
    // With geology, the lower half of the height map is for the sea floor.
    return {.height_km = solid.height_scale() * (geology ? 2 : 1),
            .sea_level = geology ? 0.5 : 0,
            .solid = true,
            .casts_shadows = geology,
            .glows = solid.cities() > 0 || molten,
            .glows_by_day = molten};
  }

  // An update would be exact too, but new land takes long enough for an editor to want a draft.
  bool SameSimulation(const v1::Recipe& a, const v1::Recipe& b) const override {
    const auto land = [](const v1::Recipe& recipe) {
      return std::pair(recipe.solid().world().SerializeAsString(), SurfaceRandom(recipe).Uniform());
    };
    return !HasGeology(a) || land(a) == land(b);
  }

  double FlowDegreesPerStep(const v1::Recipe& recipe) const override {
    return HasWeather(recipe) ? WeatherDegreesPerStep(recipe.cloud_layer()) : 0;
  }

  absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, Loop loop,
                                               gpu::Storage& storage,
                                               gpu::Commands& commands) const override {
    if (HasGeology(recipe)) return MakeWorld(recipe, storage, commands);
    return StatelessGenerator::Make(recipe, loop, storage, commands);
  }

  // The rest is for the NOISE model.

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment&,
                    const gpu::Texture* table) const override {
    const v1::Solid& s = recipe.solid();
    const SeededRandom random = SurfaceRandom(recipe);
    return {.shader = {{"solid/noise/surface.glsl"},
                       {{"ELEVATION_TYPE", s.elevation().type()},
                        {"MOISTURE_TYPE", s.moisture().type()},
                        {"CRATERS", s.craters() > 0},
                        {"SEA_GLOWS", s.sea_glow() > 0},
                        {"CITIES", s.cities() > 0}}},
            .uniforms =
                gpu::Merged({{"elevationField", FieldUniform(s.elevation(), random["elevation"])},
                             {"moistureField", FieldUniform(s.moisture(), random["moisture"])},
                             {"offset", random["details"].NoiseOffset()},
                             {"climate", s.climate()}},
                            MaterialUniforms(s, table)),
            .cost = 50};
  }

  gpu::TextureShape TableShape() const override { return kBiomeTableShape; }

  std::vector<glm::vec4> Table(const v1::Recipe& recipe) const override {
    return BiomeTable(recipe.solid());
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Solid>(); }

}  // namespace gasworks::solid
