#include "server/render/render.h"

#include <cmath>

#include "proto/support/status.h"
#include "server/render/estimate.h"

namespace gasworks {

absl::Status Render(const Backend& backend, const v1::Recipe& recipe, const v1::Output& output,
                    uint64_t revision, const Caller& caller, const Send<v1::ExportEvent>& send,
                    const LoadSimulation& load) {
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe, output));
  if (!load) RETURN_IF_ERROR(Simulation::CheckStart(backend, recipe));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, recipe, &plan));
  const auto last_step = static_cast<int64_t>(std::ceil(plan.StepOf(output.frames() - 1)));
  RETURN_IF_ERROR(backend.limits.CheckCost(
      estimate.CostOfSteps(load ? plan.loop.start : estimate.first_step, last_step) +
      output.frames() * estimate.frame.cost));
  gpu::MemoryBudget& memory = backend.gpu.Memory();
  RETURN_IF_ERROR(memory.CheckCouldFit(estimate.planet_bytes + estimate.frame.bytes, caller.owner));
  ASSIGN_OR_RETURN(const auto drawing_memory, memory.Reserve(estimate.frame.bytes, caller));

  ExportStream stream(backend, plan, send);
  RETURN_IF_ERROR(stream.SendStarted(recipe, revision));
  const auto progress = [&](double fraction) {
    return stream.SendProgress(v1::ExportEvent::Progress::SIMULATING, fraction);
  };
  ASSIGN_OR_RETURN(const std::unique_ptr<Simulation> simulation,
                   load ? load() : Simulation::Start(backend, recipe, caller, progress, plan.loop));

  v1::Recipe at_frame = recipe;
  for (uint32_t frame = 0; frame < output.frames(); ++frame) {
    const double time = plan.StepOf(frame);
    const auto step = static_cast<int64_t>(std::ceil(time));
    RETURN_IF_ERROR(simulation->RunTo(step, caller));
    ASSIGN_OR_RETURN(Surface surface,
                     simulation->CurrentSurface(
                         caller, {static_cast<double>(step) - time, plan.Draws(v1::Output::FLOW)}));
    at_frame.set_steps(step);
    RETURN_IF_ERROR(stream.SendFrame(frame, {at_frame, std::move(surface), {time, plan.loop}},
                                     caller, estimate.frame.bytes));
  }
  return absl::OkStatus();
}

}  // namespace gasworks
