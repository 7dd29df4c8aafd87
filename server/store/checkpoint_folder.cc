#include "server/store/checkpoint_folder.h"

#include <unistd.h>

#include <set>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/store/compressed_blocks.h"
#include "server/telemetry/log.h"

namespace gasworks::store {

namespace fs = std::filesystem;

std::string CheckpointFolder::FileOf(const std::string& name) {
  return name.substr(name.rfind('/') + 1) + kSuffix;
}

fs::path CheckpointFolder::Path() {
  const absl::MutexLock lock(&mutex_);
  return path_;
}

fs::path CheckpointFolder::PathOf(const std::string& name) {
  const fs::path folder = Path();
  return folder.empty() ? folder : folder / FileOf(name);
}

absl::StatusOr<std::unique_ptr<File>> CheckpointFolder::CreateTemporary() {
  const absl::MutexLock lock(&mutex_);
  if (path_.empty()) {
    ASSIGN_OR_RETURN(temporary_, ScratchFolder::Create());
    path_ = temporary_->Path();
  }
  return File::CreateTemporary(path_);
}

absl::Status CheckpointFolder::Put(File& file, const std::string& name,
                                   const Database::Work& work) {
  RETURN_IF_ERROR(file.Sync());  // Before the database is held.
  // After a power loss, a checkpoint that was ahead of its record would be of no use. SQLite syncs
  // only when it has written something, so this adds a millisecond to a time.
  RETURN_IF_ERROR(database_.Transact(Survives::kPowerLoss, [&](Connection& connection) {
    return connection.Run("UPDATE records SET used = used + 1 WHERE name = ?1", {name});
  }));
  bool renamed = false;
  absl::Status status = database_.Transact(Survives::kPowerLoss, [&](Connection& connection) {
    RETURN_IF_ERROR(work(connection));
    RETURN_IF_ERROR(file.Commit(PathOf(name)));
    renamed = true;
    return absl::OkStatus();
  });
  if (renamed && !status.ok()) unlink(PathOf(name).c_str());
  return status;
}

absl::StatusOr<std::unique_ptr<File>> CheckpointFolder::Open(const std::string& name) {
  absl::StatusOr<std::unique_ptr<File>> file = File::Open(PathOf(name));
  if (absl::IsNotFound(file.status())) return nullptr;
  return file;
}

absl::Status CheckpointFolder::Copy(Connection& /*connection*/, const std::string& from,
                                    const std::string& to) {
  ASSIGN_OR_RETURN(const std::unique_ptr<File> original, Open(from));
  if (!original) return absl::OkStatus();
  if (link(PathOf(from).c_str(), PathOf(to).c_str()) == 0)
    return SyncFolder(PathOf(to).parent_path());
  // Some volumes have no hard links.
  ASSIGN_OR_RETURN(const std::unique_ptr<File> copy, CreateTemporary());
  RETURN_IF_ERROR(CopyAll([&](size_t size) { return original->Read(size); },
                          [&](absl::string_view bytes) { return copy->Append(bytes); }));
  return copy->Commit(PathOf(to));
}

absl::Status CheckpointFolder::Remove(Connection& /*connection*/, const std::string& name) {
  unlink(PathOf(name).c_str());
  return absl::OkStatus();
}

absl::Status CheckpointFolder::TidyUp() {
  ASSIGN_OR_RETURN(const auto rows, database_.Query("SELECT name FROM records"));
  std::set<fs::path> wanted;
  for (const Row& row : rows) wanted.insert(PathOf(row[0].bytes));
  std::error_code ignored;
  for (const fs::path& path : fs::directory_iterator(Path(), ignored)) {
    if (path.extension() == File::kTemporarySuffix) fs::remove(path, ignored);
    if (path.extension() != kSuffix || wanted.contains(path)) continue;
    const fs::path unclaimed = Path().parent_path() / kUnclaimedFolder;
    fs::create_directory(unclaimed, ignored);
    std::error_code stayed;
    fs::rename(path, unclaimed / path.filename(), stayed);
    Log(Severity::kWarning,
        absl::StrCat("the database has no record of ", Quoted(path.filename().string()),
                     ", which is ", stayed ? "left in place" : "now in ",
                     stayed ? "" : Quoted(unclaimed.string())));
  }
  return absl::OkStatus();
}

}  // namespace gasworks::store
