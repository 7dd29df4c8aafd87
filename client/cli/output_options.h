#pragma once

#include <string>

#include "client/cli/arguments.h"
#include "client/sdk/client.h"

namespace gasworks::cli {

// The server's format that has the path's extension.
absl::StatusOr<v1::Output::Format> FormatOf(const std::string& path, const Client& client);

// The schema's name for a layout that is typed as its cells, like "6x1". Others stay as they are.
std::string LayoutNamed(const std::string& typed);

// `defaults` with the flags that each set one of its fields.
absl::StatusOr<v1::Output> OutputOfFlags(const Arguments& arguments, v1::Output defaults = {});

// `defaults` with the command line's flags, and the format of -o.
absl::StatusOr<v1::Output> OutputOf(const Arguments& arguments, const Client& client,
                                    v1::Output defaults = {});

}  // namespace gasworks::cli
