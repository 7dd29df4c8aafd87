#include "server/store/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

#include "absl/strings/str_cat.h"
#include "proto/support/status.h"
#include "server/store/checkpoint_folder.h"

namespace gasworks::store {
namespace {

// A restore that is cut short leaves no database, as that comes last in a backup. SQLite would
// start a new one, and delete the log of the old.
absl::Status CheckDatabaseIsNotLost(const std::filesystem::path& folder) {
  const auto has_bytes = [&](const std::string& name) {
    std::error_code error;
    return std::filesystem::file_size(folder / name, error) > 0 && !error;
  };
  if (has_bytes(kDatabaseFile)) return absl::OkStatus();
  bool used = has_bytes(absl::StrCat(kDatabaseFile, "-wal"));
  std::error_code none;
  for (const auto& entry : std::filesystem::directory_iterator(folder / kCheckpointFolder, none))
    used = used || entry.path().extension() == CheckpointFolder::kSuffix;
  if (!used) return absl::OkStatus();
  return absl::FailedPreconditionError(absl::StrCat(
      kDatabaseFile,
      " is missing or empty, but other files of its sessions are there, as after a "
      "restore that was cut short; restore it again, or move the folder away to start afresh"));
}

}  // namespace

absl::StatusOr<std::unique_ptr<FolderLock>> FolderLock::Acquire(
    const std::filesystem::path& folder) {
  const auto failure = [](int error) {
    return absl::FailedPreconditionError(error == EWOULDBLOCK ? "another server is using it"
                                                              : std::strerror(error));
  };
  std::error_code error;
  if (std::filesystem::create_directories(folder, error)) chmod(folder.c_str(), S_IRWXU);
  if (error) return failure(error.value());
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return failure(errno);
  std::unique_ptr<FolderLock> lock(new FolderLock(descriptor));
  if (flock(descriptor, LOCK_EX | LOCK_NB) != 0) return failure(errno);
  RETURN_IF_ERROR(CheckDatabaseIsNotLost(folder));
  if (mkdirat(descriptor, kCheckpointFolder, S_IRWXU) != 0 && errno != EEXIST)
    return failure(errno);
  const int database =
      openat(descriptor, kDatabaseFile, O_CREAT | O_RDWR | O_CLOEXEC, S_IRUSR | S_IWUSR);
  if (database < 0) return failure(errno);
  close(database);
  return lock;
}

FolderLock::~FolderLock() { close(descriptor_); }

}  // namespace gasworks::store
