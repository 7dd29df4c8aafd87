#include "server/render/simulation.h"

#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/generator.h"

namespace gasworks {

absl::StatusOr<std::unique_ptr<Simulation>> Simulation::Make(const Backend& backend,
                                                             const v1::Recipe& recipe,
                                                             const Caller& caller, Loop loop) {
  std::unique_ptr<Simulation> simulation(new Simulation(backend));
  const ScopedDecodeStop decode_stop(caller.stop);
  ASSIGN_OR_RETURN(
      simulation->planet_,
      GeneratorFor(recipe).Make(recipe, loop, simulation->storage_, simulation->pending_));
  RETURN_IF_ERROR(simulation->storage_.Reserve(caller));
  return simulation;
}

absl::Status Simulation::CheckStart(const Backend& backend, const v1::Recipe& recipe) {
  if (!GeneratorFor(recipe).TraitsOf(recipe).simulated) return absl::OkStatus();
  return backend.limits.CheckSteps("steps", recipe.steps());
}

absl::StatusOr<std::unique_ptr<Simulation>> Simulation::Start(const Backend& backend,
                                                              const v1::Recipe& recipe,
                                                              const Caller& caller,
                                                              const Progress& progress, Loop loop) {
  RETURN_IF_ERROR(CheckStart(backend, recipe));
  ASSIGN_OR_RETURN(auto simulation, Make(backend, recipe, caller, loop));
  RETURN_IF_ERROR(simulation->RunTo(static_cast<int64_t>(recipe.steps()), caller, progress));
  return simulation;
}

absl::StatusOr<std::unique_ptr<Simulation>> Simulation::Copy(const v1::Recipe& recipe,
                                                             const Caller& caller) {
  ASSIGN_OR_RETURN(std::unique_ptr<Simulation> copy, Make(backend_, recipe, caller));
  RETURN_IF_ERROR(storage_.Reserve(caller));
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  copy->planet_->CopyFrom(*planet_, copy->pending_);
  RETURN_IF_ERROR(backend_.gpu.Run(copy->pending_, caller));
  return copy;
}

absl::Status Simulation::RunTo(int64_t target, const Caller& caller, const Progress& progress) {
  const int64_t first = Step();
  while (Step() < target) {
    RETURN_IF_ERROR(AdvanceToward(target, caller));
    const auto done = static_cast<double>(Step() - first);
    if (progress) RETURN_IF_ERROR(progress(done / static_cast<double>(target - first)));
  }
  return absl::OkStatus();
}

absl::Status Simulation::AdvanceToward(int64_t target, const Caller& caller) {
  RETURN_IF_ERROR(caller.StillWaiting());
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  const Clock::time_point start = Clock::now();
  const int64_t before = Step();
  planet_->Advance(target, pending_);
  const auto steps = static_cast<double>(Step() - before);
  backend_.metrics.steps.Increment(steps);
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  backend_.metrics.step_seconds.Observe(SecondsSince(start) / steps);
  return absl::OkStatus();
}

void Simulation::Update(const v1::Recipe& recipe, const Caller& caller) {
  const ScopedDecodeStop never_stopped{std::stop_token()};
  planet_->Update(recipe, pending_);
  // Run now only so that a stream of updates does not pile up. The next call reports a failure.
  backend_.gpu.Run(pending_, caller).IgnoreError();
}

absl::StatusOr<Surface> Simulation::CurrentSurface(const Caller& caller,
                                                   const SurfaceOptions& options) {
  Surface surface = planet_->CurrentSurface(options, pending_);
  RETURN_IF_ERROR(storage_.Reserve(caller));
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  return surface;
}

absl::StatusOr<Surface> Simulation::Snapshot(gpu::Storage& storage, const Caller& caller,
                                             const SurfaceOptions& options) {
  ASSIGN_OR_RETURN(Surface surface, CurrentSurface(caller, options));
  gpu::Commands copies;
  std::map<const gpu::Texture*, const gpu::Texture*> copy_of;
  for (const gpu::Texture** texture : surface.Textures()) {
    const gpu::Texture*& copy = copy_of[*texture];
    if (copy == nullptr) {
      copy = storage.Declare((*texture)->Shape());
      copies.Add(gpu::Copy{*texture, copy});
    }
    *texture = copy;
  }
  RETURN_IF_ERROR(storage.Reserve(caller));
  RETURN_IF_ERROR(backend_.gpu.Run(copies, caller));
  return surface;
}

void Simulation::Resume(int64_t step, const std::vector<double>& numbers) {
  planet_->Resume(step, numbers, pending_);
}

absl::StatusOr<std::string> Simulation::Download(const gpu::Texture* texture,
                                                 const Caller& caller) {
  planet_->DrawState(pending_);
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  std::string texels(texture->Shape().Bytes(), '\0');
  gpu::Commands download{{gpu::Download{texture, texels.data(), true}}};
  RETURN_IF_ERROR(backend_.gpu.Run(download, caller));
  return texels;
}

absl::Status Simulation::Upload(const gpu::Texture* texture, std::string texels,
                                const Caller& caller) {
  pending_.Add(gpu::Upload{texture, std::move(texels), true});
  return backend_.gpu.Run(pending_, caller);
}

}  // namespace gasworks
