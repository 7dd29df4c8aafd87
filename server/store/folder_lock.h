#pragma once

#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"

namespace gasworks::store {

// Within a state folder.
inline constexpr char kDatabaseFile[] = "gasworks.db";
inline constexpr char kCheckpointFolder[] = "checkpoints";

// Keeps other servers out of a state folder for as long as it lives.
class FolderLock {
 public:
  // Makes the folder and what belongs in it if they are missing, for this user alone.
  static absl::StatusOr<std::unique_ptr<FolderLock>> Acquire(const std::filesystem::path& folder);

  FolderLock(const FolderLock&) = delete;
  FolderLock& operator=(const FolderLock&) = delete;
  ~FolderLock();

 private:
  explicit FolderLock(int descriptor) : descriptor_(descriptor) {}

  const int descriptor_;
};

}  // namespace gasworks::store
