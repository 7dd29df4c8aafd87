#pragma once

#include <functional>

#include "client/cli/arguments.h"
#include "client/sdk/client.h"

namespace gasworks::cli {

// Runs a render or an export with a progress bar that starts with `label`, writes the manifest if
// one is wanted, and reports.
absl::StatusOr<Export> Download(
    const Arguments& arguments, const std::string& label,
    const std::function<absl::StatusOr<Export>(const CallOptions&)>& call);

}  // namespace gasworks::cli
