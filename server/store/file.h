#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace gasworks::store {

// What an errno means to a client, who is told nothing of the server's paths.
absl::Status DiskError(int error);

// An open file, which stays whole even if its name is given to another.
class File {
 public:
  // NOT_FOUND if there is none.
  static absl::StatusOr<std::unique_ptr<File>> Open(const std::filesystem::path& path);
  // An empty file with a name that ends in kDraftSuffix. It is removed unless it is published.
  static absl::StatusOr<std::unique_ptr<File>> Draft(const std::filesystem::path& folder);
  static constexpr std::string_view kDraftSuffix = ".gasworks-draft";

  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  absl::Status Append(absl::string_view bytes);
  // The next bytes from the start; fewer than `size` only at the end.
  absl::StatusOr<std::string> Read(size_t size);

  // Replaces `path` at one stroke, in a way that outlasts a power cut.
  absl::Status Publish(const std::filesystem::path& path);

 private:
  File(int descriptor, std::filesystem::path draft)
      : descriptor_(descriptor), draft_(std::move(draft)) {}

  const int descriptor_;
  std::filesystem::path draft_;
  off_t read_ = 0;
  off_t written_ = 0;
};

// Makes the names in a folder outlast a power cut.
absl::Status SyncFolder(const std::filesystem::path& folder);

}  // namespace gasworks::store
