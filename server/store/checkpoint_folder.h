#pragma once

#include <filesystem>
#include <memory>
#include <mutex>
#include <set>
#include <string>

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

  absl::StatusOr<std::unique_ptr<File>> Draft();
  absl::Status Publish(File& draft, const std::string& name);
  // Null if there is none.
  absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name);
  // Does nothing if `from` has none.
  absl::Status Copy(const std::string& from, const std::string& to);
  void Remove(const std::string& name);

  // Removes what a crash left behind: drafts, and checkpoints of records not in `names`.
  void Sweep(const std::set<std::string>& names);

 private:
  std::filesystem::path PathOf(const std::string& name);

  const bool temporary_;
  std::mutex mutex_;
  std::filesystem::path path_;
};

}  // namespace gasworks::store
