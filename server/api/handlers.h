#pragma once

#include <functional>
#include <memory>
#include <string>

#include "gasworks/v1/service.pb.h"
#include "server/render/render_cache.h"
#include "server/session/gallery.h"
#include "server/session/sessions.h"

namespace gasworks {

// The service's methods as plain blocking functions, one overload for each request. Thread-safe.
class Handlers {
 public:
  // The backend's limits replace those in `options`.
  static absl::StatusOr<std::unique_ptr<Handlers>> Open(const Backend& backend,
                                                        store::Store::Options options);

  Sessions& AllSessions() { return *sessions_; }
  store::Store& Storage() { return *store_; }

  template <typename Response>
  using Reply = absl::StatusOr<Response>;

  static Reply<v1::Recipe> Handle(const v1::ResolveRecipeRequest& request, const Caller& caller);
  Reply<v1::Recipe> Handle(const v1::FitRecipeRequest& request, const Caller& caller);
  static Reply<v1::ListPresetsResponse> Handle(const v1::ListPresetsRequest&, const Caller&);
  static Reply<v1::DescribeRecipeResponse> Handle(const v1::DescribeRecipeRequest& request,
                                                  const Caller&);
  static Reply<v1::Catalog> Handle(const v1::GetCatalogRequest& request, const Caller&);
  Reply<v1::ServerInfo> Handle(const v1::GetServerInfoRequest&, const Caller& caller);

  Reply<v1::Session> Handle(const v1::CreateSessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::GetSessionRequest& request, const Caller& caller);
  Reply<v1::ListSessionsResponse> Handle(const v1::ListSessionsRequest& request,
                                         const Caller& caller);
  Reply<v1::Session> Handle(const v1::UpdateSessionRequest& request, const Caller& caller);
  Reply<google::protobuf::Empty> Handle(const v1::DeleteSessionRequest& request,
                                        const Caller& caller);
  Reply<v1::Session> Handle(const v1::StepSessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::PlaySessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::PauseSessionRequest& request, const Caller& caller);
  Reply<v1::WatchEvent> Handle(const v1::PreviewSessionRequest& request, const Caller& caller);
  Reply<v1::Session> Handle(const v1::ForkSessionRequest& request, const Caller& caller);
  // `read` gives the next message, or false if there is none.
  Reply<v1::Session> Restore(const Caller& caller,
                             const std::function<Reply<bool>(v1::RestoreSessionRequest&)>& read);

  Reply<v1::GalleryItem> Handle(const v1::CreateGalleryItemRequest& request, const Caller& caller);
  Reply<v1::ListGalleryItemsResponse> Handle(const v1::ListGalleryItemsRequest& request,
                                             const Caller& caller);
  Reply<google::protobuf::Empty> Handle(const v1::DeleteGalleryItemRequest& request,
                                        const Caller& caller);

  absl::Status Stream(const v1::RenderRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);
  absl::Status Stream(const v1::ExportSessionRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);
  absl::Status Stream(const v1::SaveSessionRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);
  absl::Status Stream(const v1::WatchSessionRequest& request, const Caller& caller,
                      const Send<v1::WatchEvent>& send);

 private:
  Handlers(const Backend& backend, std::unique_ptr<store::Store> store, const std::string& instance)
      : backend_(backend),
        store_(std::move(store)),
        creator_(backend, *store_, instance),
        gallery_(backend, *store_, creator_),
        renders_(backend) {}

  const Backend& backend_;
  const std::unique_ptr<store::Store> store_;
  RecordCreator creator_;
  Gallery gallery_;
  std::unique_ptr<Sessions> sessions_;
  RenderCache renders_;  // Destroyed before the sessions, which a render may evict.
};

}  // namespace gasworks
