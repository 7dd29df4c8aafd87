#pragma once

#include "gasworks/v1/service.pb.h"
#include "server/session/render_cache.h"
#include "server/session/sessions.h"

namespace gasworks {

// The service's methods as plain blocking functions, one overload for each request. Thread-safe.
class Handlers {
 public:
  Handlers(const Backend& backend, std::string instance)
      : backend_(backend), renders_(backend), sessions_(backend, std::move(instance)) {}

  template <typename Response>
  using Reply = absl::StatusOr<Response>;

  static Reply<v1::Recipe> Handle(const v1::ResolveRecipeRequest& request, const Caller&);
  static Reply<v1::ListPresetsResponse> Handle(const v1::ListPresetsRequest&, const Caller&);
  static Reply<v1::DescribeRecipeResponse> Handle(const v1::DescribeRecipeRequest& request,
                                                  const Caller&);
  Reply<v1::ServerInfo> Handle(const v1::GetServerInfoRequest&, const Caller&);

  Reply<v1::Session> Handle(const v1::CreateSessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::GetSessionRequest& request, const Caller&);
  Reply<v1::ListSessionsResponse> Handle(const v1::ListSessionsRequest& request, const Caller&);
  Reply<v1::Session> Handle(const v1::UpdateSessionRequest& request, const Caller& caller);
  Reply<google::protobuf::Empty> Handle(const v1::DeleteSessionRequest& request, const Caller&);
  Reply<v1::Session> Handle(const v1::StepSessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::PlaySessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::PauseSessionRequest& request, const Caller&);

  absl::Status Stream(const v1::RenderRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);
  absl::Status Stream(const v1::ExportSessionRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);
  absl::Status Stream(const v1::WatchSessionRequest& request, const Caller& caller,
                      const Send<v1::WatchEvent>& send);

 private:
  const Backend& backend_;
  RenderCache renders_;
  Sessions sessions_;
};

}  // namespace gasworks
