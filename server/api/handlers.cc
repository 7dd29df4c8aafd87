#include "server/api/handlers.h"

#include <algorithm>

#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/api/recipe_view.h"
#include "server/export/catalog.h"
#include "server/fit/fit.h"
#include "server/image/decode.h"
#include "server/planet/presets.h"
#include "server/planet/resolve.h"
#include "server/recipe/schema.h"
#include "server/session/saved_session.h"
#include "server/session/session_export.h"
#include "server/session/watch.h"

namespace gasworks {
namespace {

absl::Status CheckRequestId(const std::string& id) {
  constexpr size_t kLongest = 128;
  if (id.size() <= kLongest) return absl::OkStatus();
  return Invalid("request_id has ", id.size(), " bytes; the limit is ", kLongest);
}

Caller AsViewer(Caller caller) {
  caller.priority = Priority::kPreview;
  return caller;
}

// A number of events a second, where 0 means the default.
absl::StatusOr<double> Rate(const char* name, double rate, double default_rate, double fastest) {
  constexpr double kSlowest = 0.01;
  if (rate == 0) return default_rate;
  if (rate >= kSlowest && rate <= fastest) return rate;
  return Invalid(name, " is ", rate, "; it must be between ", kSlowest, " and ", fastest);
}

// The paths to update, relative to the recipe.
absl::StatusOr<std::vector<std::string>> RecipePaths(const v1::UpdateSessionRequest& request) {
  std::vector<std::string> paths;
  // `steps` is read-only here. A client that sends a whole recipe back does not mean to edit it.
  const auto add_unless_step = [&](const std::string& path) {
    if (path != "steps") paths.push_back(path);
  };
  for (const std::string& path : request.update_mask().paths()) {
    absl::string_view inner = path;
    if (path == "recipe" || path == "*") {
      for (const Field* field : FieldsOf(*v1::Recipe::descriptor())) add_unless_step(field->name());
    } else if (absl::ConsumePrefix(&inner, "recipe.")) {
      paths.emplace_back(inner);
    } else {
      return Invalid("update_mask has ", Quoted(path), "; paths must start with \"recipe.\"");
    }
  }
  if (paths.empty()) std::ranges::for_each(PathsSetIn(request.session().recipe()), add_unless_step);
  if (paths.empty()) return Invalid("the update is empty; set a value, or name one in update_mask");
  return paths;
}

}  // namespace

absl::StatusOr<std::unique_ptr<Handlers>> Handlers::Open(const Backend& backend,
                                                         store::Store::Options options) {
  options.limit_bytes = int64_t{backend.limits.max_disk_mib} << 20;
  options.owner_limit_bytes = int64_t{backend.limits.client_disk_mib} << 20;
  options.limit_sessions = backend.limits.max_sessions;
  options.owner_limit_sessions = backend.limits.client_sessions;
  ASSIGN_OR_RETURN(auto store, store::Store::Open(options, backend.metrics));
  std::unique_ptr<Handlers> handlers(new Handlers(backend, std::move(store), options.instance));
  ASSIGN_OR_RETURN(handlers->sessions_,
                   Sessions::Open(backend, *handlers->store_, handlers->creator_));
  return handlers;
}

Handlers::Reply<v1::Recipe> Handlers::Handle(const v1::ResolveRecipeRequest& request,
                                             const Caller& caller) {
  const ScopedDecodeStop decode_stop(caller.stop);
  return Resolve(request.recipe());
}

Handlers::Reply<v1::Recipe> Handlers::Handle(const v1::FitRecipeRequest& request,
                                             const Caller& caller) {
  return FitRecipe(backend_, request.map(), caller);
}

Handlers::Reply<v1::ListPresetsResponse> Handlers::Handle(const v1::ListPresetsRequest&,
                                                          const Caller&) {
  v1::ListPresetsResponse response;
  for (const Preset& preset : AllPresets()) {
    v1::ListPresetsResponse::Preset& entry = *response.add_presets();
    entry.set_name(preset.name);
    entry.set_revision(preset.revision);
    entry.set_summary(preset.summary);
  }
  return response;
}

Handlers::Reply<v1::DescribeRecipeResponse> Handlers::Handle(
    const v1::DescribeRecipeRequest& request, const Caller&) {
  ASSIGN_OR_RETURN(const auto parameters, Describe(*v1::Recipe::descriptor(), request.path()));
  v1::DescribeRecipeResponse response;
  for (const ParameterInfo& info : parameters) {
    v1::DescribeRecipeResponse::Parameter& entry = *response.add_parameters();
    entry.set_path(info.path);
    entry.set_type(info.type);
    *entry.mutable_param() = ParamOf(*info.field);
    if (info.field->enum_type() == nullptr) continue;
    for (const std::string& choice : Choices(*info.field)) entry.add_choices(choice);
  }
  return response;
}

Handlers::Reply<v1::Catalog> Handlers::Handle(const v1::GetCatalogRequest& request, const Caller&) {
  if (!request.has_recipe()) return MakeCatalog();
  ASSIGN_OR_RETURN(const v1::Recipe recipe, Resolve(request.recipe()));
  return MakeCatalog(recipe);
}

Handlers::Reply<v1::ServerInfo> Handlers::Handle(const v1::GetServerInfoRequest&,
                                                 const Caller& caller) {
  v1::ServerInfo info;
  info.set_version(GASWORKS_VERSION);
  info.set_instance(creator_.Instance());
  info.set_renderer(backend_.gpu.Info().renderer);
  info.set_gl_version(backend_.gpu.Info().gl_version);
  info.set_shader_stage(NameOf(backend_.gpu.Stage()));
  info.set_software(backend_.gpu.Info().software);
  info.set_memory_budget_bytes(backend_.gpu.Memory().LimitBytes());
  info.set_memory_reserved_bytes(backend_.gpu.Memory().ReservedBytes());
  ASSIGN_OR_RETURN(const store::Usage usage, store_->UsageOf(caller.owner));
  info.set_session_count(usage.sessions);
  for (const LimitFlag& flag : LimitFlags())
    (*info.mutable_limits())[flag.name] = backend_.limits.*flag.value;
  info.set_durable(store_->Durable());
  info.set_client(caller.owner);
  return info;
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::CreateSessionRequest& request,
                                              const Caller& caller) {
  RETURN_IF_ERROR(CheckRequestId(request.request_id()));
  ASSIGN_OR_RETURN(const auto session,
                   sessions_->Create(request.session().recipe(), request.request_id(), caller));
  return session->Describe();
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::GetSessionRequest& request,
                                              const Caller& caller) {
  return sessions_->Describe(request.name(), caller);
}

Handlers::Reply<v1::ListSessionsResponse> Handlers::Handle(const v1::ListSessionsRequest& request,
                                                           const Caller& caller) {
  return sessions_->List(request.page_size(), request.page_token(), caller);
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::UpdateSessionRequest& request,
                                              const Caller& caller) {
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.session().name(), caller));
  // Values that the mask leaves out are ignored, but not ones that this server has never heard of.
  RETURN_IF_ERROR(CheckKnownFields(request.session().recipe()));
  ASSIGN_OR_RETURN(const std::vector<std::string> paths, RecipePaths(request));
  return session->Update(request.session().recipe(), paths, request.session().etag(), caller,
                         request.settle());
}

Handlers::Reply<google::protobuf::Empty> Handlers::Handle(const v1::DeleteSessionRequest& request,
                                                          const Caller& caller) {
  RETURN_IF_ERROR(sessions_->Delete(request.name(), caller));
  return google::protobuf::Empty();
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::StepSessionRequest& request,
                                              const Caller& caller) {
  RETURN_IF_ERROR(CheckRequestId(request.request_id()));
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  RETURN_IF_ERROR(session->Step(request.steps(), request.request_id(), caller));
  return session->Describe();
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::PlaySessionRequest& request,
                                              const Caller& caller) {
  ASSIGN_OR_RETURN(const double rate,
                   Rate("steps_per_second", request.steps_per_second(), 10, 1000));
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  RETURN_IF_ERROR(session->Play(rate, caller));
  return session->Describe();
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::PauseSessionRequest& request,
                                              const Caller& caller) {
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  RETURN_IF_ERROR(session->Pause());
  return session->Describe();
}

Handlers::Reply<v1::WatchEvent> Handlers::Handle(const v1::PreviewSessionRequest& request,
                                                 const Caller& caller) {
  ASSIGN_OR_RETURN(const v1::Output output, backend_.limits.CheckedPreview(request.output()));
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  const store::Version seen{static_cast<int64_t>(request.seen_step()), request.seen_revision()};
  return NextEvent(backend_, *session, output, seen, AsViewer(caller));
}

Handlers::Reply<v1::Session> Handlers::Handle(const v1::ForkSessionRequest& request,
                                              const Caller& caller) {
  RETURN_IF_ERROR(CheckRequestId(request.request_id()));
  if (request.name().starts_with(store::kGallery)) {
    RETURN_IF_ERROR(gallery_.Find(request.name(), caller).status());
    ASSIGN_OR_RETURN(const auto opened,
                     sessions_->ForkItem(request.name(), request.request_id(), caller));
    return opened->Describe();
  }
  ASSIGN_OR_RETURN(const auto original, sessions_->Find(request.name(), caller));
  ASSIGN_OR_RETURN(const auto copy, sessions_->Fork(*original, request.request_id(), caller));
  return copy->Describe();
}

Handlers::Reply<v1::Session> Handlers::Restore(
    const Caller& caller, const std::function<Reply<bool>(v1::RestoreSessionRequest&)>& read) {
  v1::RestoreSessionRequest message;
  ASSIGN_OR_RETURN(bool more, read(message));
  const std::string request_id = message.request_id();
  RETURN_IF_ERROR(CheckRequestId(request_id));
  ASSIGN_OR_RETURN(const v1::RecipeView view, ViewOf(message));
  size_t taken = 0;
  const auto file = [&](size_t size) -> Reply<std::string> {
    std::string bytes;
    while (more && bytes.size() < size) {
      const size_t count = std::min(size - bytes.size(), message.data().size() - taken);
      bytes.append(message.data(), taken, count);
      taken += count;
      if (taken < message.data().size()) continue;
      taken = 0;
      ASSIGN_OR_RETURN(more, read(message));
      RETURN_IF_ERROR(caller.StillWaiting());
    }
    return bytes;
  };
  ASSIGN_OR_RETURN(const auto session, sessions_->Restore(file, request_id, caller));
  ASSIGN_OR_RETURN(v1::Session restored, session->Describe());
  ApplyView(view, restored);
  return restored;
}

Handlers::Reply<v1::GalleryItem> Handlers::Handle(const v1::CreateGalleryItemRequest& request,
                                                  const Caller& caller) {
  RETURN_IF_ERROR(CheckRequestId(request.request_id()));
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.session(), caller));
  return gallery_.Add(*session, request.title(), request.request_id(), caller);
}

Handlers::Reply<v1::ListGalleryItemsResponse> Handlers::Handle(
    const v1::ListGalleryItemsRequest& request, const Caller& caller) {
  return gallery_.List(request.page_size(), request.page_token(), caller);
}

Handlers::Reply<google::protobuf::Empty> Handlers::Handle(
    const v1::DeleteGalleryItemRequest& request, const Caller& caller) {
  RETURN_IF_ERROR(gallery_.Delete(request.name(), caller));
  return google::protobuf::Empty();
}

absl::Status Handlers::Stream(const v1::RenderRequest& request, const Caller& caller,
                              const Send<v1::ExportEvent>& send) {
  return renders_.Render(request, caller, send);
}

absl::Status Handlers::Stream(const v1::ExportSessionRequest& request, const Caller& caller,
                              const Send<v1::ExportEvent>& send) {
  ASSIGN_OR_RETURN(const v1::Output output, backend_.limits.CheckedOutput(request.output()));
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  return ExportSession(backend_, *store_, *session, output, caller, send);
}

absl::Status Handlers::Stream(const v1::SaveSessionRequest& request, const Caller& caller,
                              const Send<v1::ExportEvent>& send) {
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  ASSIGN_OR_RETURN(const store::History history, HistoryOf(*store_, *session, caller));
  return SendSavedSession(history, send);
}

absl::Status Handlers::Stream(const v1::WatchSessionRequest& request, const Caller& caller,
                              const Send<v1::WatchEvent>& send) {
  ASSIGN_OR_RETURN(const v1::Output output, backend_.limits.CheckedPreview(request.output()));
  ASSIGN_OR_RETURN(const double rate,
                   Rate("max_frames_per_second", request.max_frames_per_second(), 30, 120));
  ASSIGN_OR_RETURN(const auto session, sessions_->Find(request.name(), caller));
  return Watch(backend_, *session, output, rate, AsViewer(caller), send);
}

}  // namespace gasworks
