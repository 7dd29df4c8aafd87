#include "server/store/checkpoint_folder.h"

#include <unistd.h>

#include "proto/support/status.h"
#include "server/store/compressed_blocks.h"

namespace gasworks::store {
namespace {

namespace fs = std::filesystem;

constexpr char kSuffix[] = ".gasworks-checkpoint";

}  // namespace

CheckpointFolder::~CheckpointFolder() {
  std::error_code ignored;
  if (temporary_ && !path_.empty()) fs::remove_all(path_, ignored);
}

fs::path CheckpointFolder::Path() {
  const absl::MutexLock lock(&mutex_);
  return path_;
}

fs::path CheckpointFolder::PathOf(const std::string& name) {
  const fs::path folder = Path();
  return folder.empty() ? folder : folder / (name.substr(name.rfind('/') + 1) + kSuffix);
}

absl::StatusOr<std::unique_ptr<File>> CheckpointFolder::CreateTemporary() {
  const absl::MutexLock lock(&mutex_);
  if (path_.empty()) {
    std::error_code error;
    std::string path = fs::temp_directory_path(error) / "gasworks-XXXXXX";
    if (error || mkdtemp(path.data()) == nullptr) return DiskError(error ? error.value() : errno);
    path_ = path;
  }
  return File::CreateTemporary(path_);
}

absl::Status CheckpointFolder::Commit(File& file, const std::string& name) {
  return file.Commit(PathOf(name));
}

absl::StatusOr<std::unique_ptr<File>> CheckpointFolder::Open(const std::string& name) {
  absl::StatusOr<std::unique_ptr<File>> file = File::Open(PathOf(name));
  if (absl::IsNotFound(file.status())) return nullptr;
  return file;
}

absl::Status CheckpointFolder::Copy(const std::string& from, const std::string& to) {
  ASSIGN_OR_RETURN(const std::unique_ptr<File> original, Open(from));
  if (!original) return absl::OkStatus();
  if (link(PathOf(from).c_str(), PathOf(to).c_str()) == 0)
    return SyncFolder(PathOf(to).parent_path());
  // Some volumes have no hard links.
  ASSIGN_OR_RETURN(const std::unique_ptr<File> copy, CreateTemporary());
  RETURN_IF_ERROR(CopyAll([&](size_t size) { return original->Read(size); },
                          [&](absl::string_view bytes) { return copy->Append(bytes); }));
  return Commit(*copy, to);
}

void CheckpointFolder::Remove(const std::string& name) { unlink(PathOf(name).c_str()); }

void CheckpointFolder::RemoveOrphans(const std::set<std::string>& names) {
  std::set<fs::path> wanted;
  for (const std::string& name : names) wanted.insert(PathOf(name));
  std::error_code ignored;
  for (const fs::path& path : fs::directory_iterator(Path(), ignored)) {
    const bool ours = path.extension() == kSuffix || path.extension() == File::kTemporarySuffix;
    if (ours && !wanted.contains(path)) fs::remove(path, ignored);
  }
}

}  // namespace gasworks::store
