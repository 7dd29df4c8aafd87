#pragma once

#include <functional>

#include "gasworks/v1/admin.pb.h"
#include "server/render/export_stream.h"
#include "server/session/sessions.h"

namespace gasworks {

// The Admin service's methods, in the manner of Handlers. The caller is known to be an operator.
// Thread-safe.
class AdminHandlers {
 public:
  AdminHandlers(const Backend& backend, store::Store& store, Sessions& sessions)
      : backend_(backend), store_(store), sessions_(sessions) {}

  template <typename Response>
  using Reply = absl::StatusOr<Response>;

  Reply<v1::ListRecordsResponse> Handle(const v1::ListRecordsRequest& request, const Caller&);
  Reply<google::protobuf::Empty> Handle(const v1::DeleteRecordRequest& request, const Caller&);
  Reply<v1::ListUsageResponse> Handle(const v1::ListUsageRequest&, const Caller&);
  Reply<v1::ListReplicasResponse> Handle(const v1::ListReplicasRequest&, const Caller&);
  Reply<v1::Replica> Handle(const v1::DrainReplicaRequest& request, const Caller&);
  absl::Status Stream(const v1::BackupRequest&, const Caller& caller,
                      const Send<v1::ExportEvent>& send);
  // `read` gives the next message, or false if there is none.
  Reply<v1::ImportStateResponse> Import(
      const Caller& caller, const std::function<Reply<bool>(v1::ImportStateRequest&)>& read);

 private:
  const Backend& backend_;
  store::Store& store_;
  Sessions& sessions_;
};

}  // namespace gasworks
