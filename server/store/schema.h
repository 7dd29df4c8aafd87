#pragma once

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "server/store/database.h"

// Each brings an empty or older database to this release's version, and fails if a newer release
// wrote it. The two schemas have the same tables, but for PostgreSQL's checkpoints.

namespace gasworks::store {

absl::Status MigrateSqlite(Connection& connection);
// Any number of replicas may call this at once.
absl::Status MigratePostgres(Connection& connection);

inline absl::Status CheckSchemaVersion(size_t version, size_t newest) {
  if (version <= newest) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat("it has version ", version,
                                                    ", and this server reads up to ", newest,
                                                    "; upgrade the server"));
}

}  // namespace gasworks::store
