#include "server/render/frame.h"

#include <algorithm>
#include <map>
#include <span>

#include "proto/support/status.h"
#include "server/export/strips.h"

namespace gasworks {
namespace {

// Records texture passes, each once, and runs none.
class DryRun {
 public:
  explicit DryRun(gpu::Gpu& gpu) : storage_(gpu) {}

  // The pass's surface, with the uniforms of its inputs.
  Surface Record(const PicturePass& pass) {
    Surface surface = pass.surface;
    for (const TexturePass& input : pass.inputs) {
      const auto [outputs, fresh] = outputs_.try_emplace(input.name);
      if (fresh) outputs->second = input.record(storage_, commands_);
      gpu::AddAll(surface.uniforms, outputs->second);
    }
    return surface;
  }

  int64_t Bytes() const { return storage_.Bytes(); }
  const gpu::Commands& Commands() const { return commands_; }

 private:
  gpu::Storage storage_;
  gpu::Commands commands_;
  std::map<std::string, gpu::Uniforms> outputs_;
};

// Without what their inputs take.
FrameEstimate EstimatePictures(std::span<const PicturePass> passes) {
  FrameEstimate estimate;
  for (const PicturePass& pass : passes) {
    estimate.cost += pass.cost;
    estimate.bytes = std::max(estimate.bytes, StripBytes(pass.projection, pass.rasters));
  }
  return estimate;
}

FrameEstimate EstimatePart(gpu::Gpu& gpu, std::span<const PicturePass> passes, Priority priority) {
  FrameEstimate estimate = EstimatePictures(passes);
  DryRun inputs(gpu);
  for (const PicturePass& pass : passes) {
    estimate.programs.push_back(
        StripProgram(gpu, inputs.Record(pass), pass.projection, pass.rasters, priority));
  }
  gpu::AppendUses(inputs.Commands(), estimate.programs);
  estimate.bytes += inputs.Bytes();
  return estimate;
}

// Checks the cost, and reserves the memory that neither the caller nor a shared cache pays for.
absl::StatusOr<gpu::MemoryBudget::Reservation> Admit(const Backend& backend,
                                                     std::span<const PicturePass> passes,
                                                     const Scene& scene, const Caller& caller,
                                                     int64_t reserved_bytes) {
  const FrameEstimate pictures = EstimatePictures(passes);
  RETURN_IF_ERROR(backend.limits.CheckCost(pictures.cost));
  DryRun inputs(backend.gpu);
  if (scene.pass_cache == nullptr) {
    for (const PicturePass& pass : passes) inputs.Record(pass);
  }
  const int64_t wanted = pictures.bytes + inputs.Bytes() - reserved_bytes;
  if (wanted <= 0) return gpu::MemoryBudget::Reservation();
  return backend.gpu.Memory().Reserve(wanted, caller);
}

// Returns the seconds spent drawing. `progress` gets the share of this pass that is done.
absl::StatusOr<double> DrawPass(gpu::Gpu& gpu, const PicturePass& pass, PassCache& cache,
                                const Caller& caller, FrameFiles& files,
                                const std::function<absl::Status(double)>& progress) {
  PassCache::Pins pins;
  Surface surface = pass.surface;
  for (const TexturePass& input : pass.inputs) {
    ASSIGN_OR_RETURN(const gpu::Uniforms outputs, cache.Run(gpu, input, caller, pins));
    gpu::AddAll(surface.uniforms, outputs);
  }
  const auto all = static_cast<double>(pass.rasters[0].RowBytes() * pass.rasters[0].height);
  double done = 0;
  const auto take = [&](size_t output, Rows rows) {
    RETURN_IF_ERROR(files.Encode(pass.pictures[output], rows));
    if (output > 0) return absl::OkStatus();
    done += static_cast<double>(rows.size());
    return progress(done / all);
  };
  return DrawInStrips(gpu, surface, pass.projection, pass.rasters, caller, take);
}

}  // namespace

FrameEstimate EstimateFrame(const Backend& backend, const Plan& plan, const Scene& scene,
                            Priority priority) {
  FrameEstimate all;
  FrameEstimate one;
  for (size_t part = 0; part < plan.Parts(); ++part) {
    // The tiles of a level are all alike.
    if (part == 0 || plan.tiles[part].level() != plan.tiles[part - 1].level()) {
      one = EstimatePart(backend.gpu, PassesOf(plan.OfPart(part), scene, priority), priority);
      std::ranges::move(one.programs, std::back_inserter(all.programs));
    }
    all.cost += one.cost;
    all.bytes = std::max(all.bytes, one.bytes);
  }
  return all;
}

absl::Status DrawFrame(const Backend& backend, const Plan& plan, const Scene& scene,
                       const Caller& caller, const FrameSinks& sinks, int64_t reserved_bytes) {
  const std::vector<PicturePass> passes = PassesOf(plan, scene, caller.priority);
  // It outlives the textures.
  ASSIGN_OR_RETURN(const auto reservation, Admit(backend, passes, scene, caller, reserved_bytes));
  PassCache own_cache(/*prepaid=*/true);
  PassCache& cache = scene.pass_cache != nullptr ? *scene.pass_cache : own_cache;
  FrameFiles files(plan, scene.recipe, sinks, caller.priority == Priority::kPreview);

  // The thumbnail's pass comes last, and is left out if it has no sink.
  const size_t count = passes.size() - (plan.files.size() - sinks.files.size());
  double drawing_seconds = 0;
  for (size_t number = 0; number < count; ++number) {
    const auto progress = [&](double share) {
      return sinks.progress((static_cast<double>(number) + share) / static_cast<double>(count));
    };
    ASSIGN_OR_RETURN(const double seconds,
                     DrawPass(backend.gpu, passes[number], cache, caller, files, progress));
    drawing_seconds += seconds;
  }
  backend.metrics.render_seconds.Observe(drawing_seconds);
  backend.metrics.encode_seconds.Observe(files.EncodingSeconds());
  return files.Finish();
}

}  // namespace gasworks
