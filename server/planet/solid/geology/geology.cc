#include "server/planet/solid/geology/geology.h"

#include <algorithm>

#include "server/planet/field.h"
#include "server/planet/quality.h"
#include "server/planet/solid/geology/layout.h"
#include "server/recipe/seeds.h"

namespace gasworks::solid {
namespace {

using gpu::Format;

constexpr int kStandardSide = 320;
constexpr int kCoarsestSide = 40;
constexpr int kClimateSide = 96;
constexpr int kLandmarkSide = 128;
// Samples of a quantile, which is then right to about 1% or 0.4% of the sphere.
constexpr int kFewPoints = 1024;
constexpr int kManyPoints = 4096;

// All the passes are given the same uniforms.
gpu::Shader Pass(const std::string& name, std::map<std::string, int> defines = {}) {
  return {{"solid/geology/" + name + ".frag"},
          std::move(defines),
          {"solid/geology/crust.frag", "solid/geology/bedrock.frag", "solid/geology/climate.frag",
           "solid/geology/erode.frag", "solid/geology/ground.frag"}};
}

// From the coarsest grid on, where they cost little and settle the rivers' whole courses. Each is
// even, so that the result is where the start was.
constexpr std::array<int, 5> kSweeps = {112, 16, 4, 2, 2};

}  // namespace

gpu::Uniforms WorldUniforms(const v1::Recipe& recipe) {
  constexpr double kEarthRainfall = 1000;
  constexpr double kEarthAge = 4.5;
  const v1::World& world = recipe.solid().world();
  return {{"offset", SurfaceRandom(recipe)["details"].NoiseOffset()},
          {"seaCover", world.sea_cover() / 100},
          {"mountains", world.mountains()},
          {"erosion", world.erosion()},
          {"temperature", world.temperature()},
          {"rainfall", world.rainfall() / kEarthRainfall},
          {"age", world.age() / kEarthAge},
          {"lavaPlains", world.lava_plains() / 100},
          {"canyons", world.canyons()},
          {"dust", world.dust()},
          {"grooves", world.grooves()},
          {"climate", recipe.solid().climate()}};
}

Geology::Geology(const v1::Recipe& recipe, gpu::Storage& storage) {
  const int side = GridSide(recipe, kStandardSide);
  const auto cube = [&](Format format, int texels) {
    return storage.Declare(gpu::Cube(format, texels));
  };
  for (int texels = kCoarsestSide; texels <= side; texels *= 2)
    grids_.push_back({cube(Format::kRgba32F, texels),
                      {cube(Format::kRgba32F, texels), cube(Format::kRgba32F, texels)}});
  climate_ = cube(Format::kRgba16F, kClimateSide);
  quantiles_ = storage.Declare({Format::kRgba32F, 1, 1});
  ground_ = cube(Format::kRgba16F, side);
  marks_ = cube(Format::kRgba16F, side);
  rivers_ = cube(Format::kRgba16F, side);
  landmarks_ = cube(Format::kRgba32F, kLandmarkSide);
}

void Geology::Build(const v1::Recipe& recipe, gpu::Commands& commands) {
  const v1::Solid& solid = recipe.solid();
  const v1::World& world = solid.world();
  const SeededRandom random = SurfaceRandom(recipe);
  gpu::Uniforms uniforms = gpu::Merged(WorldUniforms(recipe), LayoutUniforms(recipe));
  uniforms.insert({{"elevationField", FieldUniform(solid.elevation(), random["elevation"])},
                   {"moistureField", FieldUniform(solid.moisture(), random["moisture"])},
                   {"quantiles", quantiles_}});
  const std::map<std::string, int> types = {{"ELEVATION_TYPE", solid.elevation().type()},
                                            {"MOISTURE_TYPE", solid.moisture().type()}};
  const gpu::Uniforms inputs = gpu::Merged(uniforms, {types.begin(), types.end()});
  if (inputs == built_from_) return;
  built_from_ = inputs;

  const gpu::Texture* bedrock = grids_.back().bedrock;
  const auto with = [&](const gpu::Uniforms& more) { return gpu::Merged(more, uniforms); };
  const auto find_quantiles = [&](const gpu::Texture* heights, double share, int points) {
    commands.Add(gpu::Draw{{{"solid/geology/quantiles.frag"}},
                           quantiles_,
                           {{"redField", heights},
                            {"greenField", bedrock},
                            {"points", points},
                            {"shares", glm::vec2(share, world.lava_plains() / 100)}}});
  };
  const double sea = world.sea_cover() / 100;

  // Until their turn comes, the finished fields' textures hold the crust's.
  const gpu::Texture* relief = grids_.back().drainage[1];
  commands.Add(gpu::Draw{Pass("crust"), relief, uniforms, 50, {ground_}});
  // However much sea there is, the crust has both continents and ocean basins.
  find_quantiles(relief, std::clamp(sea, 0.4, 0.85), kFewPoints);
  commands.Add(gpu::Draw{Pass("bedrock", types),
                         bedrock,
                         with({{"crustMap", relief}, {"faultMap", ground_}}),
                         60,
                         {marks_}});
  commands.Add(gpu::Draw{Pass("landmarks"), landmarks_, uniforms, 20});

  // Rivers cut down to the lower sea of an ice age, so that the present sea drowns their mouths.
  // Where there is no sea, they end in the lowest basins.
  constexpr double kIceAgeRetreat = 0.02;
  constexpr double kLeastSink = 0.03;
  find_quantiles(bedrock, std::max(sea - kIceAgeRetreat, kLeastSink), kManyPoints);
  uniforms["bedrockMap"] = bedrock;
  commands.Add(gpu::Draw{Pass("climate"), climate_, uniforms, 100});
  uniforms["climateMap"] = climate_;
  const bool drained = IsDrained(world);
  const gpu::Texture* eroded = drained ? Erode(uniforms, world.rainfall() > 0, commands) : bedrock;

  // A dry world's heights are counted from their median.
  find_quantiles(eroded, sea > 0 ? sea : 0.5, kManyPoints);
  gpu::Shader last = Pass("ground", types);
  last.defines.insert({{"DRAINED", drained}, {"RAIN", world.rainfall() > 0}});
  commands.Add(gpu::Draw{
      last, relief, with({{"drainageMap", eroded}, {"markMap", marks_}}), 40, {ground_, rivers_}});
}

const gpu::Texture* Geology::Erode(gpu::Uniforms uniforms, bool rivers,
                                   gpu::Commands& commands) const {
  for (size_t level = grids_.size() - 1; level-- > 0;) {
    commands.Add(gpu::Draw{{{"solid/geology/reduce.frag"}},
                           grids_[level].bedrock,
                           {{"bedrockMap", grids_[level + 1].bedrock}}});
  }
  const auto draw = [&](const gpu::Shader& shader, const gpu::Texture* target) {
    commands.Add(gpu::Draw{shader, target, uniforms, 12});
    uniforms["drainageMap"] = target;
  };
  for (size_t level = 0; level < grids_.size(); ++level) {
    const Grid& grid = grids_[level];
    uniforms["bedrockMap"] = grid.bedrock;
    uniforms["settledTexels"] = level == 0 ? 1e9 : 4.0 * kSweeps[level];
    draw(Pass("refine", {{"COARSEST", level == 0}}), grid.drainage[0]);
    // Dry valleys do without the costliest sweeps, which only turn the smallest streams.
    const int sweeps = rivers || level + 1 < grids_.size() ? kSweeps[level] : 0;
    for (int sweep = 1; sweep <= sweeps; ++sweep) {
      uniforms["cutting"] = level > 0 || 2 * sweep > sweeps ? 1.0 : 0.0;
      draw(Pass("erode"), grid.drainage[sweep % 2]);
    }
  }
  return grids_.back().drainage[0];
}

gpu::Uniforms Geology::Fields() const {
  return {{"reliefMap", grids_.back().drainage[1]},
          {"groundMap", ground_},
          {"markMap", marks_},
          {"riverMap", rivers_},
          {"landmarkMap", landmarks_}};
}

}  // namespace gasworks::solid
