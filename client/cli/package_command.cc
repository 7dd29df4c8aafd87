#include <iostream>

#include "client/cli/commands.h"
#include "client/cli/download.h"
#include "client/cli/json_output.h"
#include "client/cli/output_options.h"
#include "client/cli/recipe_options.h"
#include "client/package/package.h"
#include "client/package/saving.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

absl::StatusOr<Package> PackageOf(const Arguments& arguments, const Client& client) {
  ASSIGN_OR_RETURN(const v1::Output output, OutputOfFlags(arguments));
  PackageOptions wanted{.engine = output.engine(), .name = arguments.planet_name};
  if (output.has_width()) wanted.width = output.width();
  ProgressBar bar;
  const CallOptions options = ShowingProgress(bar);
  if (!arguments.session.empty())
    return MakePackage({.client = client, .session = arguments.session}, wanted, options);
  ASSIGN_OR_RETURN(const RecipeDraft draft, DraftOf(arguments, client));
  absl::StatusOr<Package> package = MakePackage({client, draft.Recipe()}, wanted, options);
  RETURN_IF_ERROR(draft.Locate(package.status()));
  return package;
}

}  // namespace

absl::Status WritePackage(const Arguments& arguments, const Client& client) {
  const std::string& path = arguments.output_path;
  RETURN_IF_ERROR(CheckPackagePath(path));
  ASSIGN_OR_RETURN(const Package package, PackageOf(arguments, client));
  RETURN_IF_ERROR(SavePackage(package, path));
  if (arguments.json) {
    PrintJson(package.maps);
  } else if (ProgressBar::Visible()) {
    std::cerr << "wrote " << OneLine(path) << "; its README.txt says how to open it\n";
  }
  return absl::OkStatus();
}

}  // namespace gasworks::cli
