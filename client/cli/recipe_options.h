#pragma once

#include "client/cli/arguments.h"
#include "client/readers/recipe_draft.h"

namespace gasworks::cli {

// The recipe that a command line describes: its file, then its flags, then each --set in order.
absl::StatusOr<RecipeDraft> DraftOf(const Arguments& arguments, const Client& client,
                                    const RecipeDraft::Resolver& resolve);

// The same, with the server resolving presets.
absl::StatusOr<RecipeDraft> DraftOf(const Arguments& arguments, const Client& client);

}  // namespace gasworks::cli
