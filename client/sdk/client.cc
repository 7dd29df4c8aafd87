#include "client/sdk/client.h"

#include "absl/strings/strip.h"
#include "client/sdk/connection.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using Stub = Connection::Stub;

// Protobuf refuses to send text that is not UTF-8, so it is escaped. No such name exists anyway.
std::string SessionName(const std::string& id) { return "sessions/" + OneLine(SessionId(id)); }
std::string GalleryName(const std::string& id) { return "gallery/" + OneLine(GalleryId(id)); }

template <typename Request>
Request RequestFor(const std::string& id) {
  Request request;
  request.set_name(SessionName(id));
  return request;
}

v1::UpdateSessionRequest UpdateRequest(const std::string& id, const v1::Recipe& changes,
                                       const std::vector<std::string>& paths,
                                       const std::string& etag) {
  v1::UpdateSessionRequest request;
  request.mutable_session()->set_name(SessionName(id));
  request.mutable_session()->set_etag(etag);
  *request.mutable_session()->mutable_recipe() = changes;
  for (const std::string& path : paths) request.mutable_update_mask()->add_paths("recipe." + path);
  return request;
}

absl::StatusOr<v1::Session> Fork(Connection& connection, const std::string& name,
                                 const CallOptions& options) {
  v1::ForkSessionRequest request;
  request.set_name(name);
  request.set_request_id(NewRequestId());
  return connection.Unary(&Stub::ForkSession, request, options, Route::ToOwnerOf(name));
}

}  // namespace

std::string SessionId(const std::string& name) {
  return std::string(absl::StripPrefix(name, "sessions/"));
}

std::string GalleryId(const std::string& name) {
  return std::string(absl::StripPrefix(name, "gallery/"));
}

Client Client::Connect(const std::string& address, const ConnectOptions& options) {
  return Client(std::make_shared<Connection>(address, options));
}

absl::StatusOr<Client> Client::StartPrivateServer(const std::filesystem::path& gasworksd,
                                                  const std::filesystem::path& state_dir) {
  ASSIGN_OR_RETURN(auto server, PrivateServer::Start(gasworksd, state_dir));
  return Client(std::make_shared<Connection>(std::move(server)));
}

absl::StatusOr<Export> Client::Render(const v1::Recipe& recipe, const v1::Output& output,
                                      const std::string& path, const CallOptions& options) const {
  v1::RenderRequest request;
  *request.mutable_recipe() = recipe;
  *request.mutable_output() = output;
  return connection_->Download(&Stub::Render, request, path, options, Route::ByPlanet(recipe));
}

absl::StatusOr<v1::Recipe> Client::Resolve(const v1::Recipe& recipe,
                                           const CallOptions& options) const {
  v1::ResolveRecipeRequest request;
  *request.mutable_recipe() = recipe;
  return connection_->Unary(&Stub::ResolveRecipe, request, options);
}

absl::StatusOr<v1::Recipe> Client::Fit(const v1::Image& map, const CallOptions& options) const {
  v1::FitRecipeRequest request;
  *request.mutable_map() = map;
  absl::StatusOr<v1::Recipe> recipe = connection_->Unary(&Stub::FitRecipe, request, options);
  if (!absl::IsUnimplemented(recipe.status())) return recipe;
  return absl::UnimplementedError("the server is older than this client; upgrade the server");
}

absl::StatusOr<v1::ListPresetsResponse> Client::ListPresets(const CallOptions& options) const {
  return connection_->Unary(&Stub::ListPresets, {}, options);
}

absl::StatusOr<v1::DescribeRecipeResponse> Client::Describe(const std::string& path,
                                                            const CallOptions& options) const {
  v1::DescribeRecipeRequest request;
  request.set_path(OneLine(path));
  return connection_->Unary(&Stub::DescribeRecipe, request, options);
}

absl::StatusOr<v1::Catalog> Client::GetCatalog(const std::optional<v1::Recipe>& recipe,
                                               const CallOptions& options) const {
  v1::GetCatalogRequest request;
  if (recipe) *request.mutable_recipe() = *recipe;
  absl::StatusOr<v1::Catalog> catalog = connection_->Unary(&Stub::GetCatalog, request, options);
  if (!absl::IsUnimplemented(catalog.status())) return catalog;
  return absl::UnimplementedError("the server is older than this client; upgrade the server");
}

absl::StatusOr<v1::ServerInfo> Client::GetServerInfo(const CallOptions& options) const {
  return connection_->Unary(&Stub::GetServerInfo, {}, options, Route::ForLists());
}

absl::StatusOr<v1::Session> Client::CreateSession(const v1::Recipe& recipe,
                                                  const std::string& request_id,
                                                  const CallOptions& options) const {
  v1::CreateSessionRequest request;
  *request.mutable_session()->mutable_recipe() = recipe;
  request.set_request_id(request_id.empty() ? NewRequestId() : request_id);
  return connection_->Unary(&Stub::CreateSession, request, options,
                            Route::ByRequestId(request.request_id()));
}

absl::StatusOr<v1::Session> Client::GetSession(const std::string& id,
                                               const CallOptions& options) const {
  return connection_->Unary(&Stub::GetSession, RequestFor<v1::GetSessionRequest>(id), options,
                            Route::ToOwnerOf(id));
}

absl::StatusOr<v1::ListSessionsResponse> Client::ListSessions(const CallOptions& options) const {
  return connection_->AllPages(&Stub::ListSessions, {}, options);
}

absl::StatusOr<v1::Session> Client::UpdateSession(const std::string& id, const v1::Recipe& changes,
                                                  const std::vector<std::string>& paths,
                                                  const std::string& etag,
                                                  const CallOptions& options) const {
  return connection_->Unary(&Stub::UpdateSession, UpdateRequest(id, changes, paths, etag), options,
                            Route::ToOwnerOf(id), Idempotent::kNo);
}

absl::StatusOr<v1::Session> Client::SettleSession(const std::string& id, const v1::Recipe& changes,
                                                  const std::vector<std::string>& paths,
                                                  const std::string& etag,
                                                  const CallOptions& options) const {
  v1::UpdateSessionRequest request = UpdateRequest(id, changes, paths, etag);
  request.set_settle(true);
  return connection_->Unary(&Stub::UpdateSession, request, options, Route::ToOwnerOf(id),
                            Idempotent::kNo);
}

absl::StatusOr<v1::Session> Client::StepSession(const std::string& id, uint64_t steps,
                                                const std::string& request_id,
                                                const CallOptions& options) const {
  auto request = RequestFor<v1::StepSessionRequest>(id);
  request.set_steps(steps);
  request.set_request_id(request_id.empty() ? NewRequestId() : request_id);
  return connection_->Unary(&Stub::StepSession, request, options, Route::ToOwnerOf(id));
}

absl::StatusOr<v1::Session> Client::PlaySession(const std::string& id, double steps_per_second,
                                                const CallOptions& options) const {
  auto request = RequestFor<v1::PlaySessionRequest>(id);
  request.set_steps_per_second(steps_per_second);
  return connection_->Unary(&Stub::PlaySession, request, options, Route::ToOwnerOf(id));
}

absl::StatusOr<v1::Session> Client::PauseSession(const std::string& id,
                                                 const CallOptions& options) const {
  return connection_->Unary(&Stub::PauseSession, RequestFor<v1::PauseSessionRequest>(id), options,
                            Route::ToOwnerOf(id));
}

absl::Status Client::DeleteSession(const std::string& id, const CallOptions& options) const {
  return connection_
      ->Unary(&Stub::DeleteSession, RequestFor<v1::DeleteSessionRequest>(id), options,
              Route::ToOwnerOf(id), Idempotent::kNo)
      .status();
}

absl::StatusOr<Export> Client::ExportSession(const std::string& id, const v1::Output& output,
                                             const std::string& path,
                                             const CallOptions& options) const {
  auto request = RequestFor<v1::ExportSessionRequest>(id);
  *request.mutable_output() = output;
  return connection_->Download(&Stub::ExportSession, request, path, options, Route::ToOwnerOf(id));
}

absl::Status Client::WatchSession(const std::string& id, const v1::Output& output,
                                  double max_frames_per_second,
                                  const std::function<bool(const v1::WatchEvent::Frame&)>& on_frame,
                                  const CallOptions& options) const {
  auto request = RequestFor<v1::WatchSessionRequest>(id);
  *request.mutable_output() = output;
  request.set_max_frames_per_second(max_frames_per_second);
  bool enough = false;
  bool heard = false;  // By the latest attempt.
  const auto take = [&](const v1::WatchEvent& event) {
    heard = true;
    enough = event.has_frame() && !on_frame(event.frame());
    return enough ? absl::CancelledError() : absl::OkStatus();
  };
  const auto watch = [&](const CallOptions& attempt) {
    heard = false;
    return connection_->Stream(&Stub::WatchSession, request, attempt, Route::ToOwnerOf(id), take);
  };
  const absl::Status status = Resume(options, watch, [&] { return heard; });
  return enough ? absl::OkStatus() : status;
}

absl::StatusOr<v1::WatchEvent> Client::PreviewSession(const std::string& id,
                                                      const v1::Output& output, uint64_t seen_step,
                                                      uint64_t seen_revision,
                                                      const CallOptions& options) const {
  auto request = RequestFor<v1::PreviewSessionRequest>(id);
  *request.mutable_output() = output;
  request.set_seen_step(seen_step);
  request.set_seen_revision(seen_revision);
  return connection_->Unary(&Stub::PreviewSession, request, options, Route::ToOwnerOf(id));
}

absl::StatusOr<v1::Session> Client::ForkSession(const std::string& id,
                                                const CallOptions& options) const {
  return Fork(*connection_, SessionName(id), options);
}

absl::StatusOr<Export> Client::SaveSession(const std::string& id, const std::string& path,
                                           const CallOptions& options) const {
  return connection_->Download(&Stub::SaveSession, RequestFor<v1::SaveSessionRequest>(id), path,
                               options, Route::ToOwnerOf(id));
}

absl::StatusOr<v1::Session> Client::RestoreSession(const std::string& path,
                                                   const CallOptions& options) const {
  return connection_->Restore(path, options);
}

absl::StatusOr<v1::GalleryItem> Client::CreateGalleryItem(const std::string& session_id,
                                                          const std::string& title,
                                                          const CallOptions& options) const {
  if (!IsUtf8(title)) return Invalid("title is not UTF-8");
  v1::CreateGalleryItemRequest request;
  request.set_session(SessionName(session_id));
  request.set_title(title);
  request.set_request_id(NewRequestId());
  return connection_->Unary(&Stub::CreateGalleryItem, request, options,
                            Route::ToOwnerOf(session_id));
}

absl::StatusOr<v1::ListGalleryItemsResponse> Client::ListGalleryItems(
    const CallOptions& options) const {
  return connection_->AllPages(&Stub::ListGalleryItems, {}, options);
}

absl::StatusOr<v1::Session> Client::OpenGalleryItem(const std::string& id,
                                                    const CallOptions& options) const {
  return Fork(*connection_, GalleryName(id), options);
}

absl::Status Client::DeleteGalleryItem(const std::string& id, const CallOptions& options) const {
  v1::DeleteGalleryItemRequest request;
  request.set_name(GalleryName(id));
  return connection_
      ->Unary(&Stub::DeleteGalleryItem, request, options, Route::ToOwnerOf(id), Idempotent::kNo)
      .status();
}

}  // namespace gasworks
