#include "server/session/render.h"

#include "proto/support/status.h"
#include "server/recipe/resolve.h"
#include "server/session/simulation.h"

namespace gasworks {

absl::Status Render(const Backend& backend, const v1::RenderRequest& request, const Caller& caller,
                    const Send<v1::ExportEvent>& send) {
  ASSIGN_OR_RETURN(const v1::Output output, backend.limits.CheckedOutput(request.output()));
  ASSIGN_OR_RETURN(const v1::Recipe recipe, Resolve(request.recipe()));
  RETURN_IF_ERROR(SendStarted(send, recipe, 0));
  ASSIGN_OR_RETURN(const std::unique_ptr<Simulation> simulation,
                   Simulation::Start(backend, recipe, caller,
                                     ProgressSender(send, v1::ExportEvent::Progress::SIMULATING)));
  ASSIGN_OR_RETURN(const Surface surface, simulation->Look(caller));
  return SendFile(backend, surface, recipe, output, caller, send);
}

}  // namespace gasworks
