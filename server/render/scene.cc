#include "server/render/scene.h"

#include <algorithm>

#include "server/export/projections.h"
#include "server/export/strips.h"
#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/generator.h"
#include "server/planet/layers/grading.h"
#include "server/planet/layers/rings.h"
#include "server/render/prepass.h"
#include "server/view/globe.h"

namespace gasworks {
namespace {

Projection ProjectionOf(const Plan& plan, const Pass& pass, const Scene& scene) {
  const Image& first = plan.pictures[pass.pictures.front()];
  const glm::ivec2 size(first.raster.width, first.raster.height);
  if (pass.kind == Pass::Kind::kRings) return ProjectRings(plan.output, first);
  if (pass.kind == Pass::Kind::kGlobe) {
    v1::Camera camera = plan.output.camera();
    camera.set_transparent(first.raster.channels == 4);
    return ProjectGlobe(scene.recipe, camera, size, scene.moment);
  }
  std::vector<v1::Output::Map> maps;
  maps.reserve(pass.pictures.size());
  for (const size_t index : pass.pictures) maps.push_back(plan.pictures[index].map);
  return ProjectMaps(plan.output, maps, pass.face);
}

// The layers that a pass shows.
std::vector<Layer> LayersOf(const Plan& plan, const Pass& pass, const Scene& scene) {
  const v1::Recipe& recipe = scene.recipe;
  if (pass.kind == Pass::Kind::kRings) return {RingLayerOf(recipe, scene.moment)};
  const auto draws = [&](v1::Output::Map map) {
    return pass.kind == Pass::Kind::kMaps && std::ranges::any_of(pass.pictures, [&](size_t i) {
             return plan.pictures[i].map == map;
           });
  };
  const bool globe = pass.kind == Pass::Kind::kGlobe;
  const Generator& generator = GeneratorFor(recipe);
  Layer scales{
      .uniforms = {{"reliefScale", recipe.body().relief() * generator.TraitsOf(recipe).height_km /
                                       recipe.body().radius()}}};
  if (draws(v1::Output::FLOW)) {
    scales.uniforms["flowScale"] = glm::radians(generator.FlowDegreesPerStep(recipe));
    if (scene.surface.last_step != nullptr) scales.uniforms["lastStep"] = scene.surface.last_step;
  }
  std::vector<Layer> layers = {std::move(scales), GradingLayerOf(recipe.grading())};
  if (HasCloudLayer(recipe) && (globe || draws(v1::Output::CLOUDS) || draws(v1::Output::FLOW)))
    layers.push_back(CloudLayerOf(recipe, scene.moment, scene.surface));
  if (HasRings(recipe) && globe) layers.push_back(RingLayerOf(recipe, scene.moment));
  return layers;
}

}  // namespace

SurfaceOptions SurfaceOptionsOf(const v1::Recipe& recipe, const Plan& plan) {
  const Scene bare{recipe, {}, {}};
  const double coarse_around = GeneratorFor(recipe).TraitsOf(recipe).coarse_pixels_around;
  const auto small = [&](const Pass& pass) {
    return pass.kind == Pass::Kind::kRings ||
           ProjectionOf(plan, pass, bare).pixels_around <= coarse_around;
  };
  // All the levels of a pyramid are drawn from one surface, and must match whole cubemaps.
  const bool may_be_coarse = coarse_around > 0 && plan.output.projection() != v1::Output::CUBEMAP;
  return {.flow = plan.Draws(v1::Output::FLOW),
          .coarse = may_be_coarse && std::ranges::all_of(plan.passes, small)};
}

std::vector<PicturePass> PassesOf(const Plan& plan, const Scene& scene, Priority priority) {
  constexpr double kEncodingCost = 5;  // A pixel, in texture reads that take as long.
  const Surface no_surface{.samples_around = 1024};
  Surface whole = scene.surface;
  if (!plan.output.antialias()) whole.samples_around = 0;
  // Once a map has brought in the prepass, all later passes of the planet read it.
  Surface planet = whole;
  std::optional<TexturePass> prepass;

  std::vector<PicturePass> passes;
  for (const Pass& planned : plan.passes) {
    PicturePass& pass = passes.emplace_back();
    pass.projection = ProjectionOf(plan, planned, scene);
    if (planned.kind == Pass::Kind::kMaps && !prepass)
      prepass = TakePrepass(Sampling(planet, pass.projection, priority), planet);
    const bool shows_planet = planned.kind != Pass::Kind::kRings;
    pass.surface = shows_planet ? planet : no_surface;
    pass.cost = DrawingCost(shows_planet ? whole : no_surface, pass.projection, priority);
    if (shows_planet && prepass) pass.inputs.push_back(*prepass);
    for (const Layer& layer : LayersOf(plan, planned, scene)) {
      gpu::Append(pass.surface.shader, layer.shader);
      gpu::AddAll(pass.surface.uniforms, layer.uniforms);
      pass.inputs.insert(pass.inputs.end(), layer.inputs.begin(), layer.inputs.end());
    }
    pass.pictures = planned.pictures;
    for (const size_t index : planned.pictures) {
      const Raster& raster = pass.rasters.emplace_back(plan.pictures[index].raster);
      pass.cost += kEncodingCost * raster.width * raster.height;
    }
  }
  return passes;
}

}  // namespace gasworks
