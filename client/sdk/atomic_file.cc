#include "client/sdk/atomic_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <random>

#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {

namespace fs = std::filesystem;

AtomicFile::AtomicFile(fs::path path) : path_(std::move(path)) {}

absl::StatusOr<std::unique_ptr<AtomicFile>> AtomicFile::Create(const fs::path& path) {
  constexpr mode_t kMode = 0666;  // Less the umask.
  std::unique_ptr<AtomicFile> file(new AtomicFile(path));
  const auto refuse = [&](int error) {
    return file->Failure(absl::StatusCode::kInvalidArgument, error);
  };
  std::error_code error;
  file->target_ = fs::weakly_canonical(fs::absolute(path, error), error);
  if (error) return refuse(error.value());
  if (fs::exists(file->target_, error)) {
    if (fs::is_directory(file->target_, error)) return refuse(EISDIR);
    if (!fs::is_regular_file(file->target_, error)) return refuse(EEXIST);
    if (access(file->target_.c_str(), W_OK) != 0) return refuse(errno);
  }

  const fs::path folder = file->target_.parent_path();
  file->hidden_ = folder / absl::StrCat(".gasworks-", getpid(), "-", std::random_device()());
  // Giving a name to a nameless file goes through /proc.
  if (access("/proc/self/fd", X_OK) == 0) {
    file->descriptor_ = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, kMode);
  }
  if (file->descriptor_ < 0) {
    file->descriptor_ = open(file->hidden_.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, kMode);
    if (file->descriptor_ < 0) return refuse(errno);
    file->has_hidden_name_ = true;
  }
  return file;
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (has_hidden_name_) unlink(hidden_.c_str());
}

absl::Status AtomicFile::Write(absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return Failure(absl::StatusCode::kFailedPrecondition, errno);
    if (written > 0) bytes.remove_prefix(written);
  }
  return absl::OkStatus();
}

absl::Status AtomicFile::Prepare() {
  const auto failure = [this] { return Failure(absl::StatusCode::kFailedPrecondition, errno); };
  if (struct stat old{}; stat(target_.c_str(), &old) == 0)
    fchmod(descriptor_, old.st_mode & ACCESSPERMS);
  if (fdatasync(descriptor_) != 0) return failure();
  if (!has_hidden_name_) {
    const std::string handle = absl::StrCat("/proc/self/fd/", descriptor_);
    if (linkat(AT_FDCWD, handle.c_str(), AT_FDCWD, hidden_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      return failure();
    }
    has_hidden_name_ = true;
  }
  return absl::OkStatus();
}

absl::Status AtomicFile::Commit() {
  RETURN_IF_ERROR(Prepare());
  if (rename(hidden_.c_str(), target_.c_str()) != 0)
    return Failure(absl::StatusCode::kFailedPrecondition, errno);
  has_hidden_name_ = false;
  return absl::OkStatus();
}

absl::Status WriteWhole(const fs::path& path, absl::string_view bytes) {
  ASSIGN_OR_RETURN(const std::unique_ptr<AtomicFile> file, AtomicFile::Create(path));
  RETURN_IF_ERROR(file->Write(bytes));
  return file->Commit();
}

absl::Status AtomicFile::Failure(absl::StatusCode code, int error) const {
  return {code, absl::StrCat("cannot write ", Quoted(path_.string()), ": ",
                             error == ENOENT ? "its folder does not exist" : std::strerror(error))};
}

}  // namespace gasworks
