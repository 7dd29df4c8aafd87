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
  // An empty file with a name that ends in kTemporarySuffix. It is removed unless it is committed.
  static absl::StatusOr<std::unique_ptr<File>> CreateTemporary(const std::filesystem::path& folder);
  // An empty file in TMPDIR, which cannot be committed.
  static absl::StatusOr<std::unique_ptr<File>> CreateNameless();
  static constexpr std::string_view kTemporarySuffix = ".gasworks-draft";

  File(const File&) = delete;
  File& operator=(const File&) = delete;
  ~File();

  absl::Status Append(absl::string_view bytes);
  // The next bytes from the start; fewer than `size` only at the end.
  absl::StatusOr<std::string> Read(size_t size);
  void Rewind() { read_ = 0; }
  absl::StatusOr<int64_t> Size() const;
  // Makes its bytes survive a power loss, which is the slow part of Commit.
  absl::Status Sync() const;

  // Replaces `path` atomically, in a way that survives a power loss.
  absl::Status Commit(const std::filesystem::path& path);

 private:
  File(int descriptor, std::filesystem::path temporary_path)
      : descriptor_(descriptor), temporary_path_(std::move(temporary_path)) {}

  const int descriptor_;
  std::filesystem::path temporary_path_;
  off_t read_ = 0;
  off_t written_ = 0;
};

// Makes the names in a folder survive a power loss.
absl::Status SyncFolder(const std::filesystem::path& folder);

}  // namespace gasworks::store
