#pragma once

#include <string>

#include "absl/status/status.h"

namespace gasworks::store {

// Fails unless it is a postgresql:// URL of which no part of the password could be taken for a
// host, a port or a database, which libpq's errors quote. The error quotes nothing.
absl::Status CheckDatabaseUrl(const std::string& url);

}  // namespace gasworks::store
