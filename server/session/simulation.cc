#include "server/session/simulation.h"

#include "proto/support/status.h"

namespace gasworks {

absl::StatusOr<std::unique_ptr<Simulation>> Simulation::Start(const Backend& backend,
                                                              const v1::Recipe& recipe,
                                                              const Caller& caller,
                                                              const Progress& progress, Loop loop) {
  if (GeneratorFor(recipe).TraitsOf(recipe).simulated) {
    RETURN_IF_ERROR(backend.limits.CheckSteps("steps", recipe.steps()));
  }
  std::unique_ptr<Simulation> simulation(new Simulation(backend));
  ASSIGN_OR_RETURN(
      simulation->planet_,
      GeneratorFor(recipe).Make(recipe, loop, simulation->storage_, simulation->pending_));
  RETURN_IF_ERROR(simulation->storage_.Reserve());

  const int64_t first = simulation->Step();
  const auto last = static_cast<int64_t>(recipe.steps());
  while (simulation->Step() < last) {
    RETURN_IF_ERROR(simulation->AdvanceToward(last, caller));
    const auto done = static_cast<double>(simulation->Step() - first);
    if (progress) RETURN_IF_ERROR(progress(done / static_cast<double>(last - first)));
  }
  return simulation;
}

absl::Status Simulation::AdvanceToward(int64_t target, const Caller& caller) {
  RETURN_IF_ERROR(caller.StillWaiting());
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  const int64_t before = Step();
  planet_->Advance(target, pending_);
  backend_.metrics.steps.Increment(static_cast<double>(Step() - before));
  return backend_.gpu.Run(pending_, caller);
}

void Simulation::Update(const v1::Recipe& recipe, const Caller& caller) {
  planet_->Update(recipe, pending_);
  // Run now only so that a stream of updates does not pile up. The next call reports a failure.
  backend_.gpu.Run(pending_, caller).IgnoreError();
}

absl::StatusOr<Surface> Simulation::Look(const Caller& caller, const LookOptions& options) {
  Surface surface = planet_->Look(options, pending_);
  RETURN_IF_ERROR(backend_.gpu.Run(pending_, caller));
  return surface;
}

absl::StatusOr<Surface> Simulation::Snapshot(gpu::Storage& storage, const Caller& caller,
                                             const LookOptions& options) {
  ASSIGN_OR_RETURN(Surface surface, Look(caller, options));
  gpu::Commands copies;
  for (auto& [name, uniform] : surface.uniforms) {
    if (auto* texture = std::get_if<const gpu::Texture*>(&uniform)) {
      const gpu::Texture* copy = storage.Declare((*texture)->Shape());
      copies.Add(gpu::Copy{std::exchange(*texture, copy), copy});
    }
  }
  RETURN_IF_ERROR(storage.Reserve());
  RETURN_IF_ERROR(backend_.gpu.Run(copies, caller));
  return surface;
}

}  // namespace gasworks
