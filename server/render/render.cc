#include "server/render/render.h"

#include <cmath>
#include <optional>
#include <utility>

#include "proto/support/status.h"
#include "server/export/parts.h"
#include "server/planet/resolve.h"
#include "server/render/estimate.h"

namespace gasworks {
namespace {

// Fails if the work or the memory is beyond the limits. The planet starts at `first_step`.
absl::Status CheckRenderFits(const Backend& backend, const Plan& plan, const Estimate& estimate,
                             int64_t first_step, const Caller& caller) {
  const uint32_t frames = plan.output.frames();
  const auto last_step = static_cast<int64_t>(std::ceil(plan.StepOf(frames - 1)));
  RETURN_IF_ERROR(backend.limits.CheckCost(estimate.CostOfSteps(first_step, last_step) +
                                           frames * estimate.frame.cost));
  return backend.gpu.Memory().CheckCouldFit(estimate.planet_bytes + estimate.frame.bytes,
                                            caller.owner);
}

// Parts share their texture passes, which have reservations of their own, and need little else.
int64_t BytesToReserve(const Plan& plan, const Estimate& estimate) {
  return IsPart(plan.output) ? 0 : estimate.frame.bytes;
}

Simulation::Progress SimulatingProgress(ExportStream& stream) {
  return [&stream](double fraction) {
    return stream.SendProgress(v1::ExportEvent::Progress::SIMULATING, fraction);
  };
}

// On a planet of the caller's own, which `start` gives at the recipe's step. Returns that.
absl::StatusOr<std::unique_ptr<Simulation>> RenderFrames(
    const Backend& backend, const v1::Recipe& recipe, const Plan& plan, uint64_t revision,
    const Caller& caller, const Send<v1::ExportEvent>& send, bool from_start,
    const std::function<absl::StatusOr<std::unique_ptr<Simulation>>(const Simulation::Progress&)>&
        start) {
  if (from_start) RETURN_IF_ERROR(Simulation::CheckStart(backend, recipe));
  SurfaceOptions options = SurfaceOptionsOf(recipe, plan);
  options.coarse &= from_start;
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, recipe, &plan, options));
  RETURN_IF_ERROR(CheckRenderFits(backend, plan, estimate,
                                  from_start ? estimate.first_step : plan.loop.start, caller));
  const int64_t reserved = BytesToReserve(plan, estimate);
  ASSIGN_OR_RETURN(const auto drawing_memory, backend.gpu.Memory().Reserve(reserved, caller));

  ExportStream stream(backend, plan, send);
  RETURN_IF_ERROR(stream.SendStarted(recipe, revision));
  backend.gpu.Prefetch(estimate.frame.programs);
  ASSIGN_OR_RETURN(std::unique_ptr<Simulation> simulation, start(SimulatingProgress(stream)));
  v1::Recipe at_frame = recipe;
  for (uint32_t frame = 0; frame < plan.output.frames(); ++frame) {
    const double time = plan.StepOf(frame);
    const auto step = static_cast<int64_t>(std::ceil(time));
    RETURN_IF_ERROR(simulation->RunTo(step, caller));
    options.steps_early = static_cast<double>(step) - time;
    ASSIGN_OR_RETURN(Surface surface, simulation->CurrentSurface(caller, options));
    at_frame.set_steps(step);
    RETURN_IF_ERROR(stream.SendFrame(frame, {at_frame, std::move(surface), {time, plan.loop}},
                                     caller, reserved));
  }
  return simulation;
}

absl::Status RenderWarmStill(const Backend& backend, WarmPlanets& planets, const v1::Recipe& recipe,
                             const Plan& plan, const Caller& caller,
                             const Send<v1::ExportEvent>& send) {
  RETURN_IF_ERROR(Simulation::CheckStart(backend, recipe));
  const SurfaceOptions options = SurfaceOptionsOf(recipe, plan);
  const Moment moment{plan.StepOf(0), plan.loop};
  const std::unique_ptr<WarmPlanets::Lease> lease = planets.Acquire(recipe, caller);
  Estimate estimate;
  // Recording a planet's steps would take longer than drawing a tile of it.
  if (const std::optional<WarmPlanets::View> ready = lease->ReadyView(options)) {
    estimate.frame =
        EstimateFrame(backend, plan, {recipe, ready->surface, moment}, caller.priority);
  } else {
    ASSIGN_OR_RETURN(estimate, EstimateWork(backend, recipe, &plan, options));
  }
  RETURN_IF_ERROR(CheckRenderFits(backend, plan, estimate, estimate.first_step, caller));
  const int64_t reserved = BytesToReserve(plan, estimate);
  ASSIGN_OR_RETURN(const auto drawing_memory, backend.gpu.Memory().Reserve(reserved, caller));

  ExportStream stream(backend, plan, send);
  RETURN_IF_ERROR(stream.SendStarted(recipe, 0));
  backend.gpu.Prefetch(estimate.frame.programs);
  ASSIGN_OR_RETURN(WarmPlanets::View view,
                   lease->AwaitView(recipe, options, caller, SimulatingProgress(stream)));
  return stream.SendFrame(
      0, {recipe, std::move(view.surface), moment, IsPart(plan.output) ? view.pass_cache : nullptr},
      caller, reserved);
}

}  // namespace

absl::Status Render(const Backend& backend, const v1::Recipe& recipe, const v1::Output& output,
                    uint64_t revision, const Caller& caller, const Send<v1::ExportEvent>& send,
                    const LoadSimulation& load) {
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe, output));
  const auto start = [&](const Simulation::Progress& progress) {
    return load ? load() : Simulation::Start(backend, recipe, caller, progress, plan.loop);
  };
  return RenderFrames(backend, recipe, plan, revision, caller, send, !load, start).status();
}

absl::Status RenderWarm(const Backend& backend, WarmPlanets& planets, const v1::Recipe& recipe,
                        const Plan& plan, const Caller& caller, const Send<v1::ExportEvent>& send) {
  // A loop is simulated otherwise, so that it repeats.
  if (plan.output.loop()) return Render(backend, recipe, plan.output, 0, caller, send);
  if (plan.output.frames() == 1)
    return RenderWarmStill(backend, planets, recipe, plan, caller, send);
  const auto start =
      [&](const Simulation::Progress& progress) -> absl::StatusOr<std::unique_ptr<Simulation>> {
    ASSIGN_OR_RETURN(std::unique_ptr<Simulation> simulation, planets.Nearest(recipe, caller));
    RETURN_IF_ERROR(simulation->RunTo(plan.loop.start, caller, progress));
    return simulation;
  };
  ASSIGN_OR_RETURN(std::unique_ptr<Simulation> simulation,
                   RenderFrames(backend, recipe, plan, 0, caller, send, true, start));
  planets.Keep(recipe, caller, std::move(simulation));
  return absl::OkStatus();
}

void WarmUpShaders(const Backend& backend) {
  struct Usual {
    const char* preset;
    v1::Output::Projection projection;
    uint32_t width;
  };
  // Widths that share a level of detail share a shader.
  constexpr Usual kUsual[] = {{"jupiter", v1::Output::EQUIRECT, 2048},
                              {"jupiter", v1::Output::EQUIRECT, 4096},
                              {"jupiter", v1::Output::EQUIRECT, 256},
                              {"jupiter", v1::Output::GLOBE, 1024},
                              {"earthlike", v1::Output::EQUIRECT, 2048}};
  const auto prefetch = [&](const Usual& usual) {
    v1::Recipe recipe;
    recipe.set_preset(usual.preset);
    ASSIGN_OR_RETURN(recipe, Resolve(recipe));
    v1::Output output;
    output.set_projection(usual.projection);
    output.set_width(usual.width);
    ASSIGN_OR_RETURN(output, backend.limits.CheckedOutput(output));
    ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe, output));
    ASSIGN_OR_RETURN(const Estimate estimate,
                     EstimateWork(backend, recipe, &plan, SurfaceOptionsOf(recipe, plan)));
    backend.gpu.Prefetch(estimate.frame.programs);
    return absl::OkStatus();
  };
  for (const Usual& usual : kUsual) prefetch(usual).IgnoreError();  // The limits may refuse one.
}

}  // namespace gasworks
