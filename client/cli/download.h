#pragma once

#include <functional>

#include "client/cli/arguments.h"
#include "client/cli/progress_bar.h"
#include "client/sdk/planet_source.h"

namespace gasworks::cli {

// Options for a call that shows its progress on `bar`, after `label`.
CallOptions ShowingProgress(ProgressBar& bar, const std::string& label = "");

// Runs a render or an export with a progress bar that starts with `label`, writes the manifest if
// one is wanted, and reports.
absl::StatusOr<Export> Download(
    const Arguments& arguments, const std::string& label,
    const std::function<absl::StatusOr<Export>(const CallOptions&)>& call);

// The same, to -o: the server's files as they are, or an animated file made of them.
absl::StatusOr<Export> Download(const Arguments& arguments, const std::string& label,
                                const PlanetSource& planet, const v1::Output& output);

}  // namespace gasworks::cli
