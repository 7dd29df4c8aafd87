#pragma once

#include <functional>

#include "client/cli/arguments.h"
#include "client/sdk/client.h"

namespace gasworks::cli {

// `defaults` with the command line's flags, and the format of -o's extension.
absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, v1::Output defaults = {});

// Runs a render or an export with a progress bar, and reports what it wrote.
absl::Status Download(const Arguments& arguments,
                      const std::function<absl::StatusOr<Export>(const CallOptions&)>& call);

}  // namespace gasworks::cli
