#pragma once

#include "client/cli/arguments.h"
#include "client/sdk/client.h"

namespace gasworks::cli {

// By the extension.
absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path);

// `defaults` with the command line's flags, and the format of -o.
absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, v1::Output defaults = {});

}  // namespace gasworks::cli
