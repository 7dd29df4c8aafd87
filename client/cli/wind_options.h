#pragma once

#include <functional>

#include "client/cli/arguments.h"
#include "client/readers/recipe_draft.h"

namespace gasworks::cli {

// Puts the table of --winds-from, if any, in the draft, and says on stderr what was read.
// `oblateness` is asked for only if the table's latitudes are planetographic.
absl::Status AddWinds(const Arguments& arguments,
                      const std::function<absl::StatusOr<double>()>& oblateness,
                      RecipeDraft& draft);

}  // namespace gasworks::cli
