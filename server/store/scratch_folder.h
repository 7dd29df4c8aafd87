#pragma once

#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"

namespace gasworks::store {

// An empty folder in TMPDIR, for this user alone. Destruction removes it with all that it holds.
class ScratchFolder {
 public:
  static absl::StatusOr<std::unique_ptr<ScratchFolder>> Create();

  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  const std::filesystem::path& Path() const { return path_; }

 private:
  explicit ScratchFolder(std::filesystem::path path) : path_(std::move(path)) {}

  const std::filesystem::path path_;
};

}  // namespace gasworks::store
