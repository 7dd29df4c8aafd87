// Worlds with land and sea. See shaders/surface/solid.glsl.

#include "proto/support/status.h"
#include "server/planet/field.h"
#include "server/planet/solid/biomes.h"
#include "server/planet/stateless_generator.h"
#include "server/recipe/color.h"
#include "server/recipe/decode.h"
#include "server/recipe/seeds.h"

namespace gasworks::solid {
namespace {

class Solid : public StatelessGenerator {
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
    return {.height_km = solid.height_scale(),
            .solid = true,
            .glows = solid.cities() > 0 || solid.sea_glow() > 0,
            .glows_by_day = solid.sea_glow() > 0};
  }

  Surface SurfaceOf(const v1::Recipe& recipe, const Moment&,
                    const gpu::Texture* table) const override {
    const v1::Solid& s = recipe.solid();
    const SeededRandom random = SurfaceRandom(recipe);
    return {.shader = {{"surface/solid.glsl"},
                       {{"ELEVATION_TYPE", s.elevation().type()},
                        {"MOISTURE_TYPE", s.moisture().type()},
                        {"CRATERS", s.craters() > 0},
                        {"SEA_GLOWS", s.sea_glow() > 0},
                        {"CITIES", s.cities() > 0}}},
            .uniforms = {{"elevationField", FieldUniform(s.elevation(), random["elevation"])},
                         {"moistureField", FieldUniform(s.moisture(), random["moisture"])},
                         {"biomeTable", table},
                         {"offset", random["details"].NoiseOffset()},
                         {"climate", s.climate()},
                         {"iceLatitude", glm::radians(s.ice_latitude())},
                         {"iceColor", ToRgb(s.ice_color())},
                         {"craters",
                          glm::vec3(s.craters(), glm::radians(s.crater_size()), s.crater_depth())},
                         {"seaGloss", s.sea_gloss()},
                         {"seaGlow", s.sea_glow()},
                         {"cities", s.cities()},
                         {"cityColor", ToRgb(s.city_color())}},
            .cost = 50};
  }

  gpu::TextureShape TableShape() const override {
    return {gpu::Format::kRgba16F, kBiomeTableSide, kBiomeTableSide};
  }

  std::vector<glm::vec4> Table(const v1::Recipe& recipe) const override {
    return BiomeTable(recipe.solid());
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<Solid>(); }

}  // namespace gasworks::solid
