#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "server/store/database.h"

namespace gasworks::store {

// A pool of at most `connections`, which reconnects by itself. While the database is away, one user
// at a time tries to reach it and the others fail at once. Migrates it too.
absl::StatusOr<std::unique_ptr<Database>> OpenPostgres(const std::string& url, uint32_t connections,
                                                       Metrics& metrics);

}  // namespace gasworks::store
