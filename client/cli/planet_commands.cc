#include <iostream>

#include "client/cli/commands.h"
#include "client/cli/output_options.h"
#include "client/cli/recipe_options.h"
#include "proto/support/json.h"
#include "proto/support/status.h"

namespace gasworks::cli {
namespace {

absl::Status Draw(const Arguments& arguments, const Client& client, const v1::Output& defaults) {
  ASSIGN_OR_RETURN(const v1::Output output, OutputOf(arguments, defaults));
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client));
  return draft.Locate(Download(arguments, [&](const CallOptions& options) {
    return client.Render(draft.Recipe(), output, arguments.output_path, options);
  }));
}

}  // namespace

absl::Status Render(const Arguments& arguments, const Client& client) {
  return Draw(arguments, client, {});
}

absl::Status View(const Arguments& arguments, const Client& client) {
  v1::Output globe;
  globe.set_projection(v1::Output::GLOBE);
  globe.set_width(1024);
  return Draw(arguments, client, globe);
}

absl::Status PrintRecipe(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client));
  const absl::StatusOr<v1::Recipe> recipe = client.Resolve(draft.Recipe());
  RETURN_IF_ERROR(draft.Locate(recipe.status()));
  std::cout << ToJson(*recipe, {.indent = true});
  return absl::OkStatus();
}

}  // namespace gasworks::cli
