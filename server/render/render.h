#pragma once

#include "server/render/export_stream.h"
#include "server/render/simulation.h"

namespace gasworks {

// A planet from its start to its files, with no session. The recipe is resolved, and the output
// has been through Limits. `revision` is only passed on. A `simulation` that is at the recipe's
// step spares the way there.
absl::Status Render(const Backend& backend, const v1::Recipe& recipe, const v1::Output& output,
                    uint64_t revision, const Caller& caller, const Send<v1::ExportEvent>& send,
                    std::unique_ptr<Simulation> simulation = nullptr);

}  // namespace gasworks
