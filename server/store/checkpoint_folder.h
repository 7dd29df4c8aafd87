#pragma once

#include <filesystem>
#include <memory>
#include <set>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/store/file.h"

namespace gasworks::store {

// One file for each record that has a checkpoint. A file is replaced but never changed, so copies
// share it. Names are those of records, which only the server makes. Thread-safe.
class CheckpointFolder {
 public:
  // With no path, a temporary folder is made on first use and removed at the end.
  explicit CheckpointFolder(std::filesystem::path path)
      : temporary_(path.empty()), path_(std::move(path)) {}
  ~CheckpointFolder();

  absl::StatusOr<std::unique_ptr<File>> CreateTemporary();
  absl::Status Commit(File& file, const std::string& name);
  // Null if there is none.
  absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name);
  // Does nothing if `from` has none.
  absl::Status Copy(const std::string& from, const std::string& to);
  void Remove(const std::string& name);

  // Removes what a crash left behind: temporary files, and checkpoints of records not in `names`.
  void RemoveOrphans(const std::set<std::string>& names);

 private:
  std::filesystem::path Path();
  std::filesystem::path PathOf(const std::string& name);

  const bool temporary_;
  absl::Mutex mutex_;
  std::filesystem::path path_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks::store
