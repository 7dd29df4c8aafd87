#include "server/store/file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>
#include <utility>

#include "proto/support/status.h"

namespace gasworks::store {

absl::Status DiskError(int error) {
  if (error == ENOSPC || error == EDQUOT || error == EFBIG) {
    return absl::ResourceExhaustedError(
        "the server's disk is full; delete a session, or tell its operator");
  }
  return absl::InternalError(absl::StrCat("the server's disk failed: ", std::strerror(error)));
}

absl::StatusOr<std::unique_ptr<File>> File::Open(const std::filesystem::path& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return errno == ENOENT ? absl::NotFoundError("no file") : DiskError(errno);
  return std::unique_ptr<File>(new File(descriptor, {}));
}

absl::StatusOr<std::unique_ptr<File>> File::CreateTemporary(const std::filesystem::path& folder) {
  std::string path = folder / ("XXXXXX" + std::string(kTemporarySuffix));
  const int descriptor = mkostemps(path.data(), kTemporarySuffix.size(), O_CLOEXEC);
  if (descriptor < 0) return DiskError(errno);
  return std::unique_ptr<File>(new File(descriptor, path));
}

absl::StatusOr<std::unique_ptr<File>> File::CreateNameless() {
  std::error_code error;
  const std::filesystem::path folder = std::filesystem::temp_directory_path(error);
  if (error) return DiskError(error.value());
  ASSIGN_OR_RETURN(std::unique_ptr<File> file, CreateTemporary(folder));
  unlink(std::exchange(file->temporary_path_, {}).c_str());
  return file;
}

File::~File() {
  close(descriptor_);
  if (!temporary_path_.empty()) unlink(temporary_path_.c_str());
}

absl::Status File::Append(absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), written_);
    if (count < 0) return DiskError(errno);
    bytes.remove_prefix(count);
    written_ += count;
  }
  return absl::OkStatus();
}

absl::StatusOr<std::string> File::Read(size_t size) {
  std::string bytes(size, '\0');
  size_t done = 0;
  while (done < size) {
    const ssize_t count = pread(descriptor_, &bytes[done], size - done, read_);
    if (count < 0) return absl::DataLossError(std::strerror(errno));
    if (count == 0) break;
    done += count;
    read_ += count;
  }
  bytes.resize(done);
  return bytes;
}

absl::StatusOr<int64_t> File::Size() const {
  struct stat status {};
  if (fstat(descriptor_, &status) != 0) return DiskError(errno);
  return status.st_size;
}

absl::Status File::Sync() const {
  return fdatasync(descriptor_) == 0 ? absl::OkStatus() : DiskError(errno);
}

absl::Status File::Commit(const std::filesystem::path& path) {
  RETURN_IF_ERROR(Sync());
  if (rename(temporary_path_.c_str(), path.c_str()) != 0) return DiskError(errno);
  temporary_path_.clear();
  return SyncFolder(path.parent_path());
}

absl::Status SyncFolder(const std::filesystem::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return DiskError(errno);
  absl::Status status = fsync(descriptor) == 0 ? absl::OkStatus() : DiskError(errno);
  close(descriptor);
  return status;
}

}  // namespace gasworks::store
