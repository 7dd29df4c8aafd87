#pragma once

#include "absl/status/status.h"
#include "server/store/database.h"

namespace gasworks::store {

// Brings an empty or older database to this release's version. Fails if a newer release wrote it.
absl::Status Migrate(Database& database);

}  // namespace gasworks::store
