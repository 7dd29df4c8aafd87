#include "client/sdk/admin.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cstring>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "client/sdk/connection.h"
#include "client/sdk/upload.h"
#include "gasworks/v1/admin.grpc.pb.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using AdminStub = v1::Admin::Stub;

// Relative to the directory.
absl::StatusOr<std::vector<std::string>> StateFiles(const std::filesystem::path& state_dir) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(state_dir / "gasworks.db", error))
    return Invalid(Quoted(state_dir.string()), " has no gasworks.db, so it is no state directory");
  std::vector<std::string> files = {"gasworks.db"};
  // After a crash, the latest changes are only in the log.
  if (std::filesystem::exists(state_dir / "gasworks.db-wal", error))
    files.emplace_back("gasworks.db-wal");
  for (const std::filesystem::path& path :
       std::filesystem::directory_iterator(state_dir / "checkpoints", error)) {
    // A copy made on a Mac has a hidden twin of each file.
    const std::string name = path.filename();
    if (path.extension() == ".gasworks-checkpoint" && !name.starts_with('.'))
      files.push_back("checkpoints/" + name);
  }
  return files;
}

}  // namespace

absl::StatusOr<v1::ListRecordsResponse> Admin::ListRecords(const std::string& owner, bool gallery,
                                                           const CallOptions& options) const {
  v1::ListRecordsRequest request;
  request.set_owner(OneLine(owner));
  request.set_gallery(gallery);
  request.set_page_size(1000);
  return connection_->AllPages(&AdminStub::ListRecords, request, options);
}

absl::Status Admin::DeleteRecord(const std::string& name, const CallOptions& options) const {
  v1::DeleteRecordRequest request;
  request.set_name(OneLine(name));
  return connection_->Unary(&AdminStub::DeleteRecord, request, options, {}, Idempotent::kNo)
      .status();
}

absl::StatusOr<v1::ListUsageResponse> Admin::ListUsage(const CallOptions& options) const {
  return connection_->Unary(&AdminStub::ListUsage, {}, options);
}

absl::StatusOr<v1::ListReplicasResponse> Admin::ListReplicas(const CallOptions& options) const {
  return connection_->Unary(&AdminStub::ListReplicas, {}, options);
}

absl::StatusOr<v1::Replica> Admin::DrainReplica(const std::string& replica,
                                                const CallOptions& options) const {
  v1::DrainReplicaRequest request;
  request.set_replica(OneLine(replica));
  return connection_->Unary(&AdminStub::DrainReplica, request, options);
}

absl::StatusOr<Export> Admin::Backup(const std::string& path, const CallOptions& options) const {
  return connection_->Download(&AdminStub::Backup, {}, path, options, {});
}

absl::StatusOr<v1::ImportStateResponse> Admin::ImportState(const std::filesystem::path& state_dir,
                                                           const std::string& owner,
                                                           const CallOptions& options) const {
  const int folder = open(state_dir.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) {
    return Invalid("cannot read ", Quoted(state_dir.string()), ": ", std::strerror(errno),
                   errno == ENOTDIR ? "; unpack a backup into a directory first" : "");
  }
  const absl::Cleanup unlock = [folder] { close(folder); };
  if (flock(folder, LOCK_SH | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
    return absl::FailedPreconditionError(absl::StrCat(
        "a server is using ", Quoted(state_dir.string()), "; stop it, or import a backup of it"));
  }
  ASSIGN_OR_RETURN(const std::vector<std::string> files, StateFiles(state_dir));
  const auto send = [&](grpc::ClientWriter<v1::ImportStateRequest>& writer) {
    v1::ImportStateRequest request;
    request.set_owner(OneLine(owner));
    for (const std::string& name : files) {
      request.set_path(OneLine(name));
      ASSIGN_OR_RETURN(const InputFile file, OpenInput(state_dir / name));
      ASSIGN_OR_RETURN(const bool heard, WriteInParts(file, state_dir / name, request, writer));
      if (!heard) return absl::OkStatus();
    }
    request.Clear();
    request.set_last(true);
    writer.Write(request);
    return absl::OkStatus();
  };
  return connection_->Upload(&AdminStub::ImportState, options, {}, send);
}

}  // namespace gasworks
