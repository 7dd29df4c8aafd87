#pragma once

#include <filesystem>
#include <memory>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/store/checkpoints.h"
#include "server/store/scratch_folder.h"

namespace gasworks::store {

// Checkpoints beside SQLite, a file each.
class CheckpointFolder final : public Checkpoints {
 public:
  // With no path, a temporary folder is made on first use and removed at the end.
  CheckpointFolder(Database& database, std::filesystem::path path)
      : database_(database), path_(std::move(path)) {}

  static constexpr char kSuffix[] = ".gasworks-checkpoint";
  static constexpr char kUnclaimedFolder[] = "unclaimed-checkpoints";  // Beside the folder.
  // Within the folder.
  static std::string FileOf(const std::string& name);

  absl::StatusOr<std::unique_ptr<File>> CreateTemporary() override;
  absl::Status Put(File& file, const std::string& name, const Database::Work& work) override;
  absl::StatusOr<std::unique_ptr<File>> Open(const std::string& name) override;
  absl::Status Copy(Connection& connection, const std::string& from,
                    const std::string& to) override;
  absl::Status Remove(Connection& connection, const std::string& name) override;

  // Removes the temporary files that a crash left behind. A checkpoint of no record may be from a
  // crash too, or the database may be an older copy, so it is moved to kUnclaimedFolder.
  absl::Status TidyUp();

 private:
  std::filesystem::path Path();
  std::filesystem::path PathOf(const std::string& name);

  Database& database_;
  absl::Mutex mutex_;
  std::filesystem::path path_ ABSL_GUARDED_BY(mutex_);
  std::unique_ptr<ScratchFolder> temporary_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks::store
