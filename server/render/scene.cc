#include "server/render/scene.h"

#include <algorithm>

#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "server/encoding/encoder.h"
#include "server/encoding/formats.h"
#include "server/export/model.h"
#include "server/export/prepass.h"
#include "server/export/projections.h"
#include "server/export/strips.h"
#include "server/planet/generator.h"
#include "server/planet/layers/cloud_layer.h"
#include "server/planet/layers/grading.h"
#include "server/planet/layers/rings.h"
#include "server/planet/layers/weather.h"
#include "server/view/globe.h"

namespace gasworks {
namespace {

// Adds its own lifetime to a total.
class Stopwatch {
 public:
  explicit Stopwatch(double& seconds) : seconds_(seconds) {}
  ~Stopwatch() { seconds_ += SecondsSince(start_); }

 private:
  double& seconds_;
  const Clock::time_point start_ = Clock::now();
};

bool ShowsWeather(const Plan& plan, const v1::Recipe& recipe) {
  return HasWeather(recipe) &&
         (plan.Draws(v1::Output::CLOUDS) || plan.Draws(v1::Output::FLOW) ||
          std::ranges::count(plan.passes, Pass::Kind::kGlobe, &Pass::kind) > 0);
}

// Makes the scene's surface what the plan draws. Returns the commands to run before drawing it.
gpu::Commands PrepareSurface(const Plan& plan, gpu::Storage& storage, Scene& scene) {
  if (!plan.output.antialias()) scene.surface.samples_around = 0;
  const v1::Recipe& recipe = scene.recipe;
  const Traits traits = GeneratorFor(recipe).TraitsOf(recipe);
  scene.surface.uniforms["reliefScale"] =
      recipe.body().relief() * traits.height_km / recipe.body().radius();
  AddGrading(recipe.grading(), scene.surface);
  AddCloudLayer(recipe, scene.moment, scene.surface);
  gpu::Commands commands;
  if (ShowsWeather(plan, recipe)) {
    AddWeather(recipe, scene.moment, scene.surface);
    // Merging leaves a giant's own wind in its flow map.
    if (scene.prepasses == nullptr)
      scene.surface.uniforms.merge(
          DrawWeather(recipe, scene.moment, scene.surface, storage, commands));
  }
  const auto shows_rings = [](const Pass& pass) { return pass.kind != Pass::Kind::kMaps; };
  if (HasRings(recipe) && std::ranges::any_of(plan.passes, shows_rings))
    AddRings(recipe, scene.moment, storage, commands, scene.surface);
  return commands;
}

// What PrepareSurface leaves out of a scene that keeps its prepasses.
absl::Status AddKeptWeather(gpu::Gpu& gpu, const Plan& plan, const Caller& caller, Scene& scene,
                            KeptPrepasses::Pin& pin) {
  if (scene.prepasses == nullptr || !ShowsWeather(plan, scene.recipe)) return absl::OkStatus();
  const auto record = [&](gpu::Storage& storage, gpu::Commands& commands) {
    return DrawWeather(scene.recipe, scene.moment, scene.surface, storage, commands);
  };
  ASSIGN_OR_RETURN(gpu::Uniforms maps, scene.prepasses->Draw(gpu, "weather", record, caller, pin));
  scene.surface.uniforms.merge(maps);
  return absl::OkStatus();
}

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

std::vector<Raster> RastersOf(const Plan& plan, const Pass& pass) {
  std::vector<Raster> rasters;
  rasters.reserve(pass.pictures.size());
  for (const size_t index : pass.pictures) rasters.push_back(plan.pictures[index].raster);
  return rasters;
}

// `layers` is the storage that PrepareSurface has filled.
FrameEstimate EstimatePasses(const Plan& plan, const Scene& scene, const gpu::Storage& layers,
                             Priority priority) {
  constexpr double kEncodingCost = 5;  // A pixel, in texture reads that take as long.
  double cost = 0;
  int64_t strip_bytes = 0;
  int64_t prepass_bytes = 0;  // One serves all the passes.
  for (const Pass& pass : plan.passes) {
    const Projection projection = ProjectionOf(plan, pass, scene);
    const std::vector<Raster> rasters = RastersOf(plan, pass);
    if (pass.kind == Pass::Kind::kMaps && prepass_bytes == 0 && scene.prepasses == nullptr)
      prepass_bytes = PrepassBytes(scene.surface, Sampling(scene.surface, projection, priority));
    strip_bytes = std::max(strip_bytes, StripBytes(projection, rasters));
    cost += pass.kind == Pass::Kind::kRings ? DrawingCost({}, projection, priority)
                                            : DrawingCost(scene.surface, projection, priority);
    for (const Raster& raster : rasters) cost += kEncodingCost * raster.width * raster.height;
  }
  return {cost, layers.Bytes() + prepass_bytes + strip_bytes};
}

void AppendPrograms(gpu::Gpu& gpu, const Plan& plan, Scene scene, Priority priority,
                    std::vector<gpu::ProgramUse>& programs) {
  gpu::Storage storage(gpu);
  gpu::Commands prepass;
  for (const Pass& pass : plan.passes) {
    if (pass.kind == Pass::Kind::kRings || pass.face > 0) continue;
    const Projection projection = ProjectionOf(plan, pass, scene);
    if (pass.kind == Pass::Kind::kMaps)
      AddPrepass(Sampling(scene.surface, projection, priority), storage, prepass, scene.surface);
    programs.push_back(
        StripProgram(gpu, scene.surface, projection, RastersOf(plan, pass), priority));
  }
  gpu::AppendUses(prepass, programs);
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

FrameEstimate EstimateFrame(const Backend& backend, const Plan& plan, Scene scene,
                            Priority priority) {
  gpu::Storage layers(backend.gpu);
  const gpu::Commands preparing = PrepareSurface(plan, layers, scene);
  FrameEstimate all;
  FrameEstimate one;
  for (size_t part = 0; part < plan.Parts(); ++part) {
    // The tiles of a level are all alike.
    if (part == 0 || plan.tiles[part].level() != plan.tiles[part - 1].level()) {
      one = EstimatePasses(plan.OfPart(part), scene, layers, priority);
      AppendPrograms(backend.gpu, plan.OfPart(part), scene, priority, all.programs);
    }
    all.cost += one.cost;
    all.bytes = std::max(all.bytes, one.bytes);
  }
  gpu::AppendUses(preparing, all.programs);
  return all;
}

absl::Status DrawFrame(const Backend& backend, const Plan& plan, Scene scene, const Caller& caller,
                       const FrameSinks& sinks, int64_t reserved_bytes) {
  double drawing_seconds = 0;
  double encoding_seconds = 0;  // With the sending, which is taken off again.
  double sending_seconds = 0;
  gpu::Gpu& gpu = backend.gpu;
  gpu::MemoryBudget::Reservation reservation;  // Outlives the textures.
  gpu::Storage layers(gpu);
  gpu::Storage prepass(gpu);
  KeptPrepasses::Pin kept_prepass;
  KeptPrepasses::Pin kept_weather;
  gpu::Commands commands = PrepareSurface(plan, layers, scene);
  const FrameEstimate estimate = EstimatePasses(plan, scene, layers, caller.priority);
  RETURN_IF_ERROR(backend.limits.CheckCost(estimate.cost));
  if (estimate.bytes > reserved_bytes) {
    ASSIGN_OR_RETURN(reservation, gpu.Memory().Reserve(estimate.bytes - reserved_bytes, caller));
  }
  RETURN_IF_ERROR(gpu.Run(commands, caller));
  RETURN_IF_ERROR(AddKeptWeather(gpu, plan, caller, scene, kept_weather));
  if (plan.Draws(v1::Output::FLOW)) {
    scene.surface.uniforms["flowScale"] =
        glm::radians(GeneratorFor(scene.recipe).FlowDegreesPerStep(scene.recipe));
  }
  // Every pass is given all the uniforms of the scene, and uses those that it needs.
  std::vector<std::string>& siblings = scene.surface.shader.siblings;
  siblings.insert(siblings.end(), {"export/maps.frag", "export/rings.frag", "view/globe.frag"});
  const Surface rings_alone{.shader = {.siblings = scene.surface.shader.FilesAndSiblings()},
                            .uniforms = scene.surface.uniforms,
                            .samples_around = 1024};

  const bool is_model = InfoOf(plan.output.format()).model;
  const std::string recipe_json =
      is_model || caller.priority == Priority::kPreview || !plan.tiles.empty()
          ? ""
          : ToJson(scene.recipe);
  Model model;
  const auto sink_of = [&](size_t picture) -> Write {
    if (!is_model) {
      return [&, picture](absl::string_view bytes) {
        const Stopwatch watch(sending_seconds);
        return sinks.files[picture](bytes);
      };
    }
    return plan.pictures[picture].format == v1::Output::RGB
               ? sinks.files.back()
               : model.Texture(plan.pictures[picture].map);
  };

  const size_t passes = plan.passes.size() - (plan.files.size() - sinks.files.size());
  std::vector<std::unique_ptr<Encoder>> encoders(plan.pictures.size());
  for (size_t number = 0; number < passes; ++number) {
    const Pass& pass = plan.passes[number];
    const std::vector<Raster> rasters = RastersOf(plan, pass);
    for (const size_t index : pass.pictures) {
      if (!encoders[index])
        encoders[index] =
            MakeEncoder(plan.pictures[index], plan.output, recipe_json, sink_of(index));
    }
    double done = 0;
    const auto take = [&](size_t output, Rows rows) {
      const Stopwatch watch(encoding_seconds);
      RETURN_IF_ERROR(encoders[pass.pictures[output]]->Encode(rows));
      if (output > 0) return absl::OkStatus();
      done += static_cast<double>(rows.size());
      const double share = done / static_cast<double>(rasters[0].RowBytes() * rasters[0].height);
      return sinks.progress((static_cast<double>(number) + share) / static_cast<double>(passes));
    };
    const Projection projection = ProjectionOf(plan, pass, scene);
    if (pass.kind == Pass::Kind::kMaps) {
      const Sampling sampling(scene.surface, projection, caller.priority);
      if (scene.prepasses != nullptr) {
        RETURN_IF_ERROR(scene.prepasses->Use(gpu, sampling, caller, scene.surface, kept_prepass));
      } else {
        AddPrepass(sampling, prepass, commands, scene.surface);
        RETURN_IF_ERROR(gpu.Run(commands, caller));
      }
    }
    const Surface& surface = pass.kind == Pass::Kind::kRings ? rings_alone : scene.surface;
    ASSIGN_OR_RETURN(const double seconds,
                     DrawInStrips(gpu, surface, projection, rasters, caller, take));
    drawing_seconds += seconds;
  }
  backend.metrics.render_seconds.Observe(drawing_seconds);
  backend.metrics.encode_seconds.Observe(std::max(encoding_seconds - sending_seconds, 0.0));
  return is_model ? model.WriteGlb(scene.recipe, sinks.files.front()) : absl::OkStatus();
}

}  // namespace gasworks
