#include "server/store/folder_lock.h"

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>

namespace gasworks::store {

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
