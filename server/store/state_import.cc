#include "server/store/state_import.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/store/checkpoint_folder.h"
#include "server/store/compressed_blocks.h"

namespace gasworks::store {
namespace {

// As every release has made them.
bool IsRecordId(absl::string_view id) {
  constexpr size_t kLongest = 64;
  const auto allowed = [](char c) { return absl::ascii_isalnum(c) || c == '-'; };
  return !id.empty() && id.size() <= kLongest && std::ranges::all_of(id, allowed);
}

bool IsStateFile(absl::string_view path) {
  if (absl::ConsumePrefix(&path, kDatabaseFile)) return path.empty() || path == "-wal";
  return absl::ConsumePrefix(&path, kCheckpointFolder) && absl::ConsumePrefix(&path, "/") &&
         absl::ConsumeSuffix(&path, CheckpointFolder::kSuffix) && IsRecordId(path);
}

absl::Status CheckImported(const char* kind, const Record& record) {
  constexpr int64_t kLargestState = int64_t{1} << 44;
  const bool texts =
      std::ranges::all_of(std::array{&record.owner, &record.request_id, &record.request_digest,
                                     &record.file_digest, &record.preset, &record.title},
                          [](const std::string* text) { return IsUtf8(*text); });
  const double pace = record.steps_per_second;
  const bool numbers = record.version.step >= 0 && record.state_bytes >= 0 &&
                       record.state_bytes < kLargestState &&
                       (pace == 0 || (pace >= 0.01 && pace <= 1000));
  const bool valid = texts && numbers && IsRecordId(absl::StripPrefix(record.name, kind));
  return valid ? absl::OkStatus() : Damaged();
}

// Without the folder's name, which is the server's own affair.
absl::Status Unusable(const absl::Status& status) {
  if (absl::IsResourceExhausted(status)) return status;
  const absl::string_view message = status.message();
  const size_t cause = message.find("\": ");
  return Invalid("the state cannot be imported: ",
                 OneLine(cause == absl::string_view::npos ? message : message.substr(cause + 3)));
}

}  // namespace

absl::StatusOr<StateImport> StateImport::Begin() {
  ASSIGN_OR_RETURN(auto folder, ScratchFolder::Create());
  std::error_code error;
  std::filesystem::create_directory(folder->Path() / kCheckpointFolder, error);
  if (error) return DiskError(error.value());
  return StateImport(std::move(folder));
}

absl::Status StateImport::EndFile() {
  const std::unique_ptr<File> file = std::move(file_);
  return file ? file->Commit(folder_->Path() / path_) : absl::OkStatus();
}

absl::Status StateImport::Append(const std::string& path, absl::string_view bytes) {
  if (!IsStateFile(path))
    return Invalid("path is ", Quoted(path), ", which is no file of a state directory");
  if (path != path_) {
    RETURN_IF_ERROR(EndFile());
    ASSIGN_OR_RETURN(file_, File::CreateTemporary(folder_->Path()));
    path_ = path;
  }
  return file_->Append(bytes);
}

absl::StatusOr<ImportCounts> StateImport::Finish(Store& store, const std::string& owner,
                                                 absl::Time now, const std::stop_token& stop) {
  RETURN_IF_ERROR(EndFile());
  if (std::error_code missing;
      std::filesystem::file_size(folder_->Path() / kDatabaseFile, missing) == 0 || missing) {
    return Invalid("the state has no ", kDatabaseFile, ", or an empty one");
  }
  Metrics source_metrics;
  const auto source = Store::Open({folder_->Path()}, source_metrics);
  absl::Status status = source.status();
  if (status.ok()) status = (*source)->RecordHeartbeat(now, /*after_downtime=*/true);
  if (!status.ok()) return Unusable(status);

  ImportCounts counts;
  std::string reached;
  const auto add = [&](const char* kind, int64_t& added) {
    return (*source)->ForEach(kind, [&](Record record) {
      if (stop.stop_requested()) return absl::CancelledError("the call was cancelled");
      reached = record.name;
      if (record.owner.empty()) record.owner = owner;
      RETURN_IF_ERROR(CheckImported(kind, record));
      ASSIGN_OR_RETURN(const bool is_new, store.Import(**source, std::move(record)));
      ++(is_new ? added : counts.skipped);
      return absl::OkStatus();
    });
  };
  status = add(kSessions, counts.sessions);
  if (status.ok()) status = add(kGallery, counts.gallery_items);
  if (status.ok()) return counts;
  const bool damaged = absl::IsDataLoss(status) || absl::IsNotFound(status) || IsMoved(status) ||
                       (absl::IsInternal(status) && source_metrics.storage_errors.Value() > 0);
  if (!damaged) return status;
  return Invalid("the state is damaged at or after ", Quoted(reached),
                 "; what came before has been imported");
}

}  // namespace gasworks::store
