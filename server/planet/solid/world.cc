#include "server/planet/solid/world.h"

#include "server/planet/solid/biomes.h"
#include "server/planet/solid/geology.h"
#include "server/planet/solid/materials.h"

namespace gasworks::solid {
namespace {

class World : public Planet {
 public:
  World(const v1::Recipe& recipe, gpu::Storage& storage)
      : geology_(recipe, storage), biomes_(storage.Declare(kBiomeTableShape)) {}

  int64_t Step() const override { return step_; }

  // Only the clouds change with time, and they are a layer of their own.
  void Advance(int64_t target, gpu::Commands& /*commands*/) override { step_ = target; }

  void Update(const v1::Recipe& recipe, gpu::Commands& commands) override {
    recipe_ = recipe;
    geology_.Build(recipe, commands);
    commands.Add(gpu::UploadOf(biomes_, BiomeTable(recipe.solid())));
  }

  Surface CurrentSurface(const SurfaceOptions& /*options*/, gpu::Commands& /*commands*/) override {
    const v1::Solid& solid = recipe_.solid();
    const v1::World& world = solid.world();
    gpu::Uniforms uniforms = gpu::Merged(WorldUniforms(recipe_), geology_.Fields());
    uniforms.merge(MaterialUniforms(solid, biomes_));
    uniforms.insert({{"eruptions", world.eruptions()}, {"cracks", world.cracks()}});
    return {.shader = {{"solid/geology/surface.glsl"},
                       {{"SEA", world.sea_cover() > 0},
                        {"DRAINED", IsDrained(world)},
                        {"RAIN", world.rainfall() > 0},
                        {"CRATERS", solid.craters() > 0},
                        {"LANDMARKS", solid.craters() > 0 || world.volcanoes() > 0},
                        {"LAVA_PLAINS", world.lava_plains() > 0},
                        {"VENTS", world.eruptions() > 0},
                        {"DUST", world.dust() > 0},
                        {"CRACKS", world.cracks() > 0},
                        {"GROOVES", world.grooves() > 0},
                        {"SEA_GLOWS", solid.sea_glow() > 0},
                        {"CITIES", solid.cities() > 0}}},
            .uniforms = std::move(uniforms),
            .samples_around = 1024,
            .cost = 50};
  }

  void Resume(int64_t step, const std::vector<double>& /*numbers*/,
              gpu::Commands& /*commands*/) override {
    step_ = step;
  }

 private:
  Geology geology_;
  const gpu::Texture* biomes_;
  v1::Recipe recipe_;
  int64_t step_ = 0;
};

}  // namespace

std::unique_ptr<Planet> MakeWorld(const v1::Recipe& recipe, gpu::Storage& storage,
                                  gpu::Commands& commands) {
  auto world = std::make_unique<World>(recipe, storage);
  world->Update(recipe, commands);
  return world;
}

}  // namespace gasworks::solid
