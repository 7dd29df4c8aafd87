#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"

namespace gasworks {

// A file that appears whole or not at all. Until Commit it has no name, so nothing is left behind
// even if the process is killed; where the file system cannot do that, it has a hidden one.
class AtomicFile {
 public:
  // Fails with INVALID_ARGUMENT if the path cannot be written.
  static absl::StatusOr<std::unique_ptr<AtomicFile>> Create(const std::filesystem::path& path);

  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  absl::Status Write(absl::string_view bytes);
  // Does all of Commit that needs room on the disk, for files that must appear together.
  absl::Status Prepare();
  // Replaces any file at the path, and keeps its permissions.
  absl::Status Commit();

 private:
  explicit AtomicFile(std::filesystem::path path);
  absl::Status Failure(absl::StatusCode code, int error) const;

  const std::filesystem::path path_;  // As given, for errors.
  std::filesystem::path target_;      // With links followed.
  std::filesystem::path hidden_;
  int descriptor_ = -1;
  bool has_hidden_name_ = false;
};

absl::Status WriteWhole(const std::filesystem::path& path, absl::string_view bytes);

}  // namespace gasworks
