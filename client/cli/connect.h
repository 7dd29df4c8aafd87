#pragma once

#include "client/cli/arguments.h"
#include "client/sdk/client.h"

namespace gasworks::cli {

// The server that the command line names, or else a private one or the usual one.
absl::StatusOr<Client> Connect(const Arguments& arguments);

}  // namespace gasworks::cli
