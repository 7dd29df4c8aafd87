#include "server/session/session_export.h"

#include "proto/support/status.h"
#include "server/render/estimate.h"
#include "server/render/render.h"

namespace gasworks {
namespace {

absl::Status CheckCostOfStill(const Backend& backend, const Session& session,
                              const v1::Output& output) {
  ASSIGN_OR_RETURN(const v1::Session now, session.Describe());
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(now.recipe(), output));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, now.recipe(), &plan));
  return backend.limits.CheckCost(estimate.frame.cost);
}

absl::Status ExportStill(const Backend& backend, Session& session, const v1::Output& output,
                         const Caller& caller, const Send<v1::ExportEvent>& send) {
  RETURN_IF_ERROR(CheckCostOfStill(backend, session, output));
  std::unique_ptr<gpu::Storage> copies;
  v1::Recipe recipe;
  uint64_t revision = 0;
  Plan plan;
  Surface surface;
  RETURN_IF_ERROR(session.WithState(caller, {}, [&](const Session::State& now) {
    recipe = *now.recipe;
    revision = now.version.revision;
    copies = std::make_unique<gpu::Storage>(backend.gpu);
    ASSIGN_OR_RETURN(plan, Plan::Make(recipe, output));
    ASSIGN_OR_RETURN(
        surface, now.simulation->Snapshot(*copies, caller, {.flow = plan.Draws(v1::Output::FLOW)}));
    return absl::OkStatus();
  }));
  ExportStream stream(backend, plan, send);
  RETURN_IF_ERROR(stream.SendStarted(recipe, revision));
  return stream.SendFrame(0, {recipe, std::move(surface), {plan.StepOf(0)}}, caller,
                          /*reserved_bytes=*/0);
}

}  // namespace

absl::StatusOr<store::History> HistoryOf(store::Store& store, Session& session,
                                         const Caller& caller) {
  store::History history;
  RETURN_IF_ERROR(
      session.WithState(caller, {.planet = false, .checkpoint = true}, [&](const auto&) {
        ASSIGN_OR_RETURN(history, store.HistoryOf(session.Hold()));
        return absl::OkStatus();
      }));
  return history;
}

absl::Status ExportSession(const Backend& backend, store::Store& store, Session& session,
                           const v1::Output& output, const Caller& caller,
                           const Send<v1::ExportEvent>& send) {
  if (output.frames() == 1) return ExportStill(backend, session, output, caller, send);
  if (output.loop()) {
    ASSIGN_OR_RETURN(const v1::Session now, session.Describe());
    return Render(backend, now.recipe(), output, now.revision(), caller, send);
  }
  ASSIGN_OR_RETURN(const store::History history, HistoryOf(store, session, caller));
  ASSIGN_OR_RETURN(const v1::Recipe recipe, LatestRecipe(history));
  const auto load = [&]() -> absl::StatusOr<std::unique_ptr<Simulation>> {
    RebuiltPlanet copy;
    RETURN_IF_ERROR(Rebuild(backend, history, caller, copy));
    return std::move(copy.simulation);
  };
  return Render(backend, recipe, output, history.journal.size(), caller, send, load);
}

}  // namespace gasworks
