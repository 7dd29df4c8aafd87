#pragma once

#include <functional>
#include <memory>

#include "server/render/export_stream.h"
#include "server/render/simulation.h"
#include "server/render/warm_planets.h"

namespace gasworks {

// Gives a simulation that is at the recipe's step.
using LoadSimulation = std::function<absl::StatusOr<std::unique_ptr<Simulation>>()>;

// A planet from its start to its files, with no session. The recipe is resolved, and the output
// has been checked. `revision` is only passed on. With `load`, the planet is not simulated from its
// start. Whatever the limits or the memory budget refuse is refused before any work is done.
absl::Status Render(const Backend& backend, const v1::Recipe& recipe, const v1::Output& output,
                    uint64_t revision, const Caller& caller, const Send<v1::ExportEvent>& send,
                    const LoadSimulation& load = nullptr);

// The same files, with what `planets` has of this one, and leaving it there.
absl::Status RenderWarm(const Backend& backend, WarmPlanets& planets, const v1::Recipe& recipe,
                        const Plan& plan, const Caller& caller, const Send<v1::ExportEvent>& send);

// Starts to compile the shaders of the commonest requests, and does not wait for them.
void WarmUpShaders(const Backend& backend);

}  // namespace gasworks
