#pragma once

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/gpu/caller.h"
#include "server/render/backend.h"

namespace gasworks {

// The resolved recipe of a gas giant that looks like a map. It is simulated once and drawn a few
// times, so that its bands allow for what the flow does to them.
absl::StatusOr<v1::Recipe> FitRecipe(const Backend& backend, const v1::Image& map,
                                     const Caller& caller);

}  // namespace gasworks
