#pragma once

#include <filesystem>

#include "client/package/package.h"

namespace gasworks {

// Fails with INVALID_ARGUMENT if SavePackage would, so that no work is wasted. A folder must be
// new, empty, or an earlier package: a user's own project is never written over.
absl::Status CheckPackagePath(const std::filesystem::path& path);

// As a .zip if the path ends so, and otherwise as a folder. Each file appears whole.
absl::Status SavePackage(const Package& package, const std::filesystem::path& path);

}  // namespace gasworks
