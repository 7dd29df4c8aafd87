#include "server/encoding/spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>

#include "proto/support/status.h"

namespace gasworks {
namespace {

absl::Status Failure() {
  return absl::ResourceExhaustedError(absl::StrCat(
      "the server cannot use a temporary file: ", std::strerror(errno), "; check its TMPDIR"));
}

int OpenNameless() {
  std::error_code error;
  std::string path = std::filesystem::temp_directory_path(error) / "gasworks-XXXXXX";
  errno = error.value();
  if (error) return -1;
  const int descriptor = mkostemp(path.data(), O_CLOEXEC);
  if (descriptor >= 0) unlink(path.c_str());
  return descriptor;
}

}  // namespace

SpoolQuota& SpoolQuota::Default() {
  static SpoolQuota quota("--max-spool-mib", UINT64_MAX);
  return quota;
}

absl::Status SpoolQuota::Take(uint64_t bytes) {
  for (uint64_t taken = taken_; taken + bytes <= limit_;) {
    if (taken_.compare_exchange_weak(taken, taken + bytes)) return absl::OkStatus();
  }
  return absl::ResourceExhaustedError(
      absl::StrCat("temporary files would exceed the server's ", flag_, " of ", limit_ >> 20,
                   "; ask for a smaller file or for PNG, or try again shortly"));
}

Spool::~Spool() {
  if (descriptor_ >= 0) close(descriptor_);
  quota_.Return(size_);
}

absl::Status Spool::WriteAt(uint64_t offset, absl::string_view bytes) {
  if (descriptor_ < 0) descriptor_ = OpenNameless();
  if (descriptor_ < 0) return Failure();
  if (const uint64_t end = offset + bytes.size(); end > size_) {
    RETURN_IF_ERROR(quota_.Take(end - size_));
    size_ = end;
  }
  while (!bytes.empty()) {
    const ssize_t written =
        pwrite(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(offset));
    if (written < 0) return Failure();
    bytes.remove_prefix(written);
    offset += written;
  }
  return absl::OkStatus();
}

absl::Status Spool::Append(absl::string_view bytes, Extents& extents) {
  extents.push_back({size_, bytes.size()});
  return WriteAt(size_, bytes);
}

absl::StatusOr<std::string> Spool::Read(Extent extent) const {
  std::string bytes(extent.size, '\0');
  if (pread(descriptor_, bytes.data(), bytes.size(), static_cast<off_t>(extent.offset)) !=
      std::ssize(bytes))
    return Failure();
  return bytes;
}

absl::Status Spool::CopyOut(const Extents& extents, const Write& write) const {
  constexpr uint64_t kPiece = 1 << 20;
  for (const Extent& extent : extents) {
    for (uint64_t done = 0; done < extent.size; done += kPiece) {
      ASSIGN_OR_RETURN(const std::string piece,
                       Read({extent.offset + done, std::min(kPiece, extent.size - done)}));
      RETURN_IF_ERROR(write(piece));
    }
  }
  return absl::OkStatus();
}

uint64_t Spool::SizeOf(const Extents& extents) {
  uint64_t size = 0;
  for (const Extent& extent : extents) size += extent.size;
  return size;
}

}  // namespace gasworks
