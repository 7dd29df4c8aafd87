#pragma once

#include <string>

#include "client/cli/arguments.h"
#include "client/readers/recipe_draft.h"

namespace gasworks::cli {

// The file as it is, for the server to decode.
absl::StatusOr<v1::Image> ReadImage(const std::string& path);

// Applies --clouds-from and the flags that say how to read it. Call it after --set.
// Says on stderr, once, what may surprise the user: how the picture was read, and what covers it.
absl::Status AddClouds(const Arguments& arguments, const RecipeDraft::Resolver& resolve,
                       RecipeDraft& draft);

}  // namespace gasworks::cli
