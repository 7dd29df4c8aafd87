#include "server/render/render.h"

#include "proto/support/status.h"

namespace gasworks {

absl::Status Render(const Backend& backend, const v1::Recipe& recipe, const v1::Output& output,
                    uint64_t revision, const Caller& caller, const Send<v1::ExportEvent>& send,
                    std::unique_ptr<Simulation> simulation) {
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe, output));
  ExportStream stream(backend, plan, send);
  RETURN_IF_ERROR(stream.SendStarted(recipe, revision));
  const auto progress = [&](double fraction) {
    return stream.SendProgress(v1::ExportEvent::Progress::SIMULATING, fraction);
  };
  if (!simulation) {
    ASSIGN_OR_RETURN(simulation, Simulation::Start(backend, recipe, caller, progress, plan.loop));
  }

  v1::Recipe at_frame = recipe;
  for (uint32_t frame = 0; frame < output.frames(); ++frame) {
    const double time = plan.StepOf(frame);
    const auto step = static_cast<int64_t>(std::ceil(time));
    RETURN_IF_ERROR(simulation->RunTo(step, caller));
    ASSIGN_OR_RETURN(Surface surface,
                     simulation->CurrentSurface(
                         caller, {static_cast<double>(step) - time, plan.Draws(v1::Output::FLOW)}));
    at_frame.set_steps(step);
    RETURN_IF_ERROR(
        stream.SendFrame(frame, {at_frame, std::move(surface), {time, plan.loop}}, caller));
  }
  return absl::OkStatus();
}

}  // namespace gasworks
