// The NOISE model: two noises give elevation and moisture, which pick a colour from a table.

#include "server/planet/solid/model.h"

#include <algorithm>

#include "server/planet/field.h"
#include "server/planet/layers/seeding.h"
#include "server/planet/solid/biomes.h"
#include "server/planet/solid/materials.h"
#include "server/planet/stateless_generator.h"
#include "server/recipe/seeds.h"

namespace gasworks::solid {
namespace {

class NoiseWorlds : public Model, public StatelessSurface {
  void Vary(v1::Recipe& recipe) const override {
    const SeededRandom random = SurfaceRandom(recipe)["solid"];
    v1::Solid& solid = *recipe.mutable_solid();
    v1::Noise& elevation = *solid.mutable_elevation();
    elevation.set_frequency(
        RoundTo3Digits(elevation.frequency() * random["frequency"].LogUniform(0.7, 1.9)));
    elevation.set_warp(RoundTo3Digits(random["warp"].Uniform(0.2, 0.8)));
    elevation.set_range_low(
        RoundTo3Digits(elevation.range_low() * random["sea"].Uniform(0.75, 1.15)));
    if (random["terraced"].Chance(0.15)) elevation.set_terraces(random["terraces"].Integer(6, 14));
    // Lava has the colours of heat on any world.
    if (solid.biomes() != v1::Solid::LAVA && random["alien"].Chance(0.4)) {
      const double reach = solid.biomes() == v1::Solid::ROCKY ? 180 : 45;
      solid.set_hue_shift(RoundTo3Digits(random["hue"].Uniform(-reach, reach)));
    }
    if (solid.biomes() == v1::Solid::ROCKY)
      solid.set_saturation(RoundTo3Digits(random["saturation"].Uniform(0.5, 3)));
    if (solid.ice_latitude() < 90) {
      solid.set_ice_latitude(
          RoundTo3Digits(std::min(solid.ice_latitude() + random["ice"].Uniform(-14, 10), 90.0)));
    }
    if (random["empty"].Chance(0.6)) solid.set_cities(0);
    if (solid.biomes() == v1::Solid::EARTHLIKE) SeedCloudLayer(recipe);
  }

  std::unique_ptr<Planet> Make(const v1::Recipe& recipe, Loop loop, gpu::Storage& storage,
                               gpu::Commands& commands) const override {
    return MakeStatelessPlanet(*this, recipe, loop, storage, commands);
  }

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
    return BiomeTable(recipe.solid(), BiomeRows::kElevation);
  }
};

}  // namespace

const Model& NoiseModel() {
  static const NoiseWorlds kModel;
  return kModel;
}

}  // namespace gasworks::solid
