#pragma once

#include <string>

namespace gasworks {

// The start of the hash of the commit that was built, or "unknown". Link gasworks_commit for it.
const char* Commit();

// As --version prints it.
inline std::string VersionAndCommit() {
  return std::string(GASWORKS_VERSION " (commit ") + Commit() + ")";
}

}  // namespace gasworks
