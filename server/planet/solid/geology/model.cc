// The GEOLOGY model: plates, climate and drainage steer the detail that pixels add.

#include "server/planet/solid/model.h"

#include <utility>

#include "server/planet/solid/biomes.h"
#include "server/planet/solid/geology/geology.h"
#include "server/planet/solid/geology/seeding.h"
#include "server/planet/solid/materials.h"
#include "server/recipe/seeds.h"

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
    commands.Add(gpu::UploadOf(biomes_, BiomeTable(recipe.solid(), BiomeRows::kClimate)));
  }

  Surface CurrentSurface(const SurfaceOptions& /*options*/, gpu::Commands& /*commands*/) override {
    const v1::Solid& solid = recipe_.solid();
    const v1::World& world = solid.world();
    gpu::Uniforms uniforms = gpu::Merged(WorldUniforms(recipe_), geology_.Fields());
    gpu::AddAll(uniforms, MaterialUniforms(solid, biomes_));
    gpu::AddAll(uniforms, {{"eruptions", world.eruptions()}, {"cracks", world.cracks()}});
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
            .cost = 50,
            .ground = geology_.Ground()};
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

class GeologyWorlds : public Model {
  Seeders PresetSeeders() const override { return WorldSeeders(); }

  void Vary(v1::Recipe& recipe) const override { VaryWorld(recipe); }

  Traits TraitsOf(const v1::Recipe& recipe, Traits traits) const override {
    // The lower half of the height map is for the sea floor.
    traits.height_km *= 2;
    traits.sea_level = 0.5;
    traits.casts_shadows = true;
    if (recipe.solid().world().eruptions() > 0) traits.glows = traits.glows_by_day = true;
    return traits;
  }

  // An update would be exact too, but new land takes long enough for an editor to want a draft.
  bool SameSimulation(const v1::Recipe& a, const v1::Recipe& b) const override {
    const auto land = [](const v1::Recipe& recipe) {
      return std::pair(recipe.solid().world().SerializeAsString(), SurfaceRandom(recipe).Uniform());
    };
    return land(a) == land(b);
  }

  std::unique_ptr<Planet> Make(const v1::Recipe& recipe, Loop /*loop*/, gpu::Storage& storage,
                               gpu::Commands& commands) const override {
    auto world = std::make_unique<World>(recipe, storage);
    world->Update(recipe, commands);
    return world;
  }
};

}  // namespace

const Model& GeologyModel() {
  static const GeologyWorlds kModel;
  return kModel;
}

}  // namespace gasworks::solid
