#pragma once

#include "client/cli/arguments.h"
#include "client/sdk/client.h"

namespace gasworks::cli {

// The server's format that has the path's extension.
absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path, const Client& client);

// `defaults` with the command line's flags, and the format of -o.
absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, const Client& client,
                                    v1::Output defaults = {});

}  // namespace gasworks::cli
