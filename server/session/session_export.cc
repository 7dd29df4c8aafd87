#include "server/session/session_export.h"

#include "proto/support/status.h"
#include "server/render/render.h"

namespace gasworks {
namespace {

absl::Status ExportStill(const Backend& backend, Session& session, const v1::Output& output,
                         const Caller& caller, const Send<v1::ExportEvent>& send) {
  std::unique_ptr<gpu::Storage> copies;
  v1::Recipe recipe;
  uint64_t revision = 0;
  Plan plan;
  Surface surface;
  RETURN_IF_ERROR(session.During(caller, {}, [&](const Session::Present& now) {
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
  return stream.SendFrame(0, {recipe, std::move(surface), {plan.StepOf(0)}}, caller, 0);
}

}  // namespace

absl::StatusOr<store::Past> PastOf(store::Store& store, Session& session, const Caller& caller) {
  store::Past past;
  RETURN_IF_ERROR(session.During(caller, {.planet = false, .checkpoint = true}, [&](const auto&) {
    ASSIGN_OR_RETURN(past, store.PastOf(session.Name()));
    return absl::OkStatus();
  }));
  return past;
}

absl::Status ExportSession(const Backend& backend, store::Store& store, Session& session,
                           const v1::Output& output, const Caller& caller,
                           const Send<v1::ExportEvent>& send) {
  if (output.frames() == 1) return ExportStill(backend, session, output, caller, send);
  if (output.loop()) {
    ASSIGN_OR_RETURN(const v1::Session now, session.Describe());
    return Render(backend, now.recipe(), output, now.revision(), caller, send);
  }
  ASSIGN_OR_RETURN(const store::Past past, PastOf(store, session, caller));
  Revival copy;
  RETURN_IF_ERROR(Revive(backend, past, caller, copy));
  return Render(backend, copy.recipe, output, copy.revision, caller, send,
                [&] { return std::move(copy.simulation); });
}

}  // namespace gasworks
