#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/recipe.pb.h"

namespace gasworks {

// Preset + seed + the request's own values -> a valid recipe with every value filled in.
// Resolving the result again changes nothing. With neither preset nor generator, it is Jupiter.
absl::StatusOr<v1::Recipe> Resolve(const v1::Recipe& request);

// `current` with the fields at `paths` taken from `changes`, resolved. Fails if that would change
// a field that is fixed for the life of a session.
absl::StatusOr<v1::Recipe> Amend(const v1::Recipe& current, const v1::Recipe& changes,
                                 const std::vector<std::string>& paths);

}  // namespace gasworks
