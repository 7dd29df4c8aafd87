#include "server/api/admin_handlers.h"

#include <algorithm>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/session/paging.h"
#include "server/store/backup.h"
#include "server/store/state_import.h"

namespace gasworks {
namespace {

v1::Replica ReplicaMessage(const store::Replica& replica) {
  v1::Replica message;
  message.set_id(replica.id);
  message.set_instance(replica.instance);
  message.set_version(replica.version);
  message.set_state(static_cast<v1::Replica::State>(replica.state));  // They are numbered alike.
  message.set_sessions(replica.sessions);
  return message;
}

}  // namespace

AdminHandlers::Reply<v1::ListRecordsResponse> AdminHandlers::Handle(
    const v1::ListRecordsRequest& request, const Caller&) {
  ASSIGN_OR_RETURN(const Page page,
                   ListPage(store_, request.gallery() ? store::kGallery : store::kSessions,
                            request.owner().empty() ? std::nullopt : std::optional(request.owner()),
                            SessionPageSize(request.page_size()), request.page_token()));
  v1::ListRecordsResponse response;
  response.set_next_page_token(page.next_token);
  for (const store::Record& record : page.records) {
    v1::ListRecordsResponse::Record& entry = *response.add_records();
    entry.set_name(record.name);
    entry.set_owner(record.owner);
    entry.set_preset(record.preset);
    entry.set_step(record.version.step);
    entry.set_revision(record.version.revision);
    entry.set_steps_per_second(record.steps_per_second);
    entry.set_disk_bytes(record.disk_bytes);
    entry.mutable_use_time()->set_seconds(absl::ToUnixSeconds(record.used));
    entry.set_replica(record.holder);
    entry.set_title(record.title);
  }
  return response;
}

AdminHandlers::Reply<google::protobuf::Empty> AdminHandlers::Handle(
    const v1::DeleteRecordRequest& request, const Caller&) {
  const absl::Status found = store_.Get(request.name()).status();
  if (absl::IsNotFound(found)) {
    return absl::NotFoundError(absl::StrCat("unknown session or gallery item ",
                                            Quoted(request.name()),
                                            "; list them to see which exist"));
  }
  RETURN_IF_ERROR(found);
  RETURN_IF_ERROR(sessions_.Remove(request.name()));
  return google::protobuf::Empty();
}

AdminHandlers::Reply<v1::ListUsageResponse> AdminHandlers::Handle(const v1::ListUsageRequest&,
                                                                  const Caller&) {
  sessions_.FlushGpuTime();
  ASSIGN_OR_RETURN(const auto by_owner, store_.UsageByOwner());
  v1::ListUsageResponse response;
  for (const auto& [owner, usage] : by_owner) {
    v1::ListUsageResponse::Usage& entry = *response.add_usage();
    entry.set_owner(owner);
    entry.set_sessions(usage.sessions);
    entry.set_disk_bytes(usage.disk_bytes);
    entry.set_gpu_seconds(usage.gpu_seconds);
  }
  return response;
}

AdminHandlers::Reply<v1::ListReplicasResponse> AdminHandlers::Handle(const v1::ListReplicasRequest&,
                                                                     const Caller&) {
  ASSIGN_OR_RETURN(const std::vector<store::Replica> replicas, store_.Fleet().LiveReplicas());
  v1::ListReplicasResponse response;
  for (const store::Replica& replica : replicas) *response.add_replicas() = ReplicaMessage(replica);
  return response;
}

AdminHandlers::Reply<v1::Replica> AdminHandlers::Handle(const v1::DrainReplicaRequest& request,
                                                        const Caller&) {
  ASSIGN_OR_RETURN(const std::vector<store::Replica> live, store_.Fleet().LiveReplicas());
  std::vector<store::Replica> named;
  std::vector<std::string> ids;
  for (const store::Replica& replica : live) {
    if (replica.id == request.replica() || replica.instance == request.replica())
      named.push_back(replica);
    ids.push_back(replica.id);
  }
  if (named.empty()) {
    return absl::NotFoundError(absl::StrCat("unknown replica ", Quoted(request.replica()), "; ",
                                            Suggestion(request.replica(), ids)));
  }
  if (named.size() > 1) {
    return Invalid(named.size(), " replicas are called ", Quoted(request.replica()),
                   "; give the id of one, like ", named[0].id);
  }
  RETURN_IF_ERROR(store_.Fleet().AskToDrain(named[0].id));
  named[0].state = std::max(named[0].state, store::ReplicaState::kDraining);
  return ReplicaMessage(named[0]);
}

absl::Status AdminHandlers::Stream(const v1::BackupRequest&, const Caller& caller,
                                   const Send<v1::ExportEvent>& send) {
  if (store_.Shared()) {
    return absl::FailedPreconditionError(
        "this server keeps its state in PostgreSQL; back that up with pg_dump or pg_basebackup");
  }
  v1::ExportEvent started;
  v1::ExportEvent header;
  header.mutable_header()->set_map("backup");
  header.mutable_header()->set_media_type("application/x-tar");
  *started.mutable_started()->add_files() = header.header();
  RETURN_IF_ERROR(send(started));
  RETURN_IF_ERROR(send(header));
  FileSender file(send, 0);
  RETURN_IF_ERROR(store::WriteBackup(store_, caller.stop,
                                     [&](absl::string_view bytes) { return file.Write(bytes); }));
  return file.End();
}

AdminHandlers::Reply<v1::ImportStateResponse> AdminHandlers::Import(
    const Caller& caller, const std::function<Reply<bool>(v1::ImportStateRequest&)>& read) {
  ASSIGN_OR_RETURN(store::StateImport state, store::StateImport::Begin());
  std::optional<std::string> owner;
  for (v1::ImportStateRequest part; !part.last();) {
    ASSIGN_OR_RETURN(const bool more, read(part));
    RETURN_IF_ERROR(caller.StillWaiting());
    if (!more) return Invalid("the upload ended before a message with `last`");
    if (!owner) owner = part.owner();
    if (!part.path().empty() || !part.data().empty())
      RETURN_IF_ERROR(state.Append(part.path(), part.data()));
  }
  ASSIGN_OR_RETURN(const store::ImportCounts counts,
                   state.Finish(store_, owner.value_or(""), backend_.now(), caller.stop));
  v1::ImportStateResponse response;
  response.set_sessions(counts.sessions);
  response.set_gallery_items(counts.gallery_items);
  response.set_skipped(counts.skipped);
  return response;
}

}  // namespace gasworks
