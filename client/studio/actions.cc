#include "client/studio/actions.h"

#include <map>

#include "absl/strings/escaping.h"
#include "absl/strings/str_join.h"
#include "absl/strings/strip.h"
#include "client/animation/animation.h"
#include "client/readers/recipe_draft.h"
#include "proto/reflection/json.h"
#include "proto/support/text.h"

namespace gasworks::studio {
namespace {

using Reply = absl::StatusOr<std::string>;

Reply AsJson(const absl::Status& status) { return status.ok() ? Reply("{}") : status; }

template <typename Response>
Reply AsJson(const absl::StatusOr<Response>& response) {
  return response.ok() ? Reply(ToJson(*response)) : response.status();
}

// {"recipe": ..., "lighting": ... or null, "files": [{"header": ..., "data": BASE64}]}
Reply AsJson(const absl::StatusOr<Export>& result) {
  RETURN_IF_ERROR(result.status());
  const auto append = [](std::string* json, const ExportedFile& file) {
    absl::StrAppend(json, R"({"header":)", ToJson(file.header), R"(,"data":")",
                    absl::Base64Escape(file.data), R"("})");
  };
  return absl::StrCat(R"({"recipe":)", ToJson(result->recipe), R"(,"lighting":)",
                      result->lighting ? ToJson(*result->lighting) : "null", R"(,"files":[)",
                      absl::StrJoin(result->files, ",", append), "]}");
}

Reply ListAnimationFormats() {
  const auto append = [](std::string* json, const AnimationFormat& format) {
    absl::StrAppend(json, R"({"extension":")", format.extension, R"(","available":)",
                    format.Available() ? "true}" : "false}");
  };
  return absl::StrCat(R"({"formats":[)", absl::StrJoin(AnimationFormats(), ",", append), "]}");
}

// Makes an action of a function that takes the RPC's request.
template <typename Request, typename Call>
std::function<Reply()> Taking(const std::string& body, Call call) {
  return [&body, call]() -> Reply {
    ASSIGN_OR_RETURN(const Request request, FromJson<Request>(body));
    return AsJson(call(request));
  };
}

absl::StatusOr<v1::Recipe> ReadRecipe(const Client& client, const std::string& file,
                                      const CallOptions& options) {
  RecipeDraft draft;
  RETURN_IF_ERROR(draft.Read("file", file));
  absl::StatusOr<v1::Recipe> recipe = client.Resolve(draft.Recipe(), options);
  RETURN_IF_ERROR(draft.Locate(recipe.status()));
  return recipe;
}

absl::StatusOr<v1::Session> Update(const Client& client, const v1::UpdateSessionRequest& request,
                                   const CallOptions& options) {
  std::vector<std::string> paths;
  for (const std::string& path : request.update_mask().paths())
    paths.emplace_back(absl::StripPrefix(path, "recipe."));
  const v1::Session& session = request.session();
  const auto update = request.settle() ? &Client::SettleSession : &Client::UpdateSession;
  return (client.*update)(session.name(), session.recipe(), paths, session.etag(), options);
}

}  // namespace

Reply Perform(const Client& client, const std::string& action, const std::string& body,
              const CallOptions& options) {
  // The page already has the pictures of a session that it has open.
  CallOptions light = options;
  light.view = v1::RECIPE_VIEW_BASIC;
  // `r` is the request.
#define GASWORKS_ACTION(Method, call)                                                             \
  {                                                                                               \
#Method,                                                                                      \
        Taking < v1::Method##Request>(body, [&]([[maybe_unused]] const auto& r) { return call; }) \
  }
  const std::map<std::string, std::function<Reply()>> actions = {
      {"ReadRecipe", [&] { return AsJson(ReadRecipe(client, body, options)); }},
      {"ListAnimationFormats", ListAnimationFormats},
      GASWORKS_ACTION(GetServerInfo, client.GetServerInfo(options)),
      GASWORKS_ACTION(ListPresets, client.ListPresets(options)),
      GASWORKS_ACTION(DescribeRecipe, client.Describe(r.path(), options)),
      GASWORKS_ACTION(
          GetCatalog,
          client.GetCatalog(r.has_recipe() ? std::optional(r.recipe()) : std::nullopt, options)),
      GASWORKS_ACTION(ResolveRecipe, client.Resolve(r.recipe(), options)),
      GASWORKS_ACTION(FitRecipe, client.Fit(r.map(), options)),
      GASWORKS_ACTION(Render, client.Render(r.recipe(), r.output(), "", light)),
      GASWORKS_ACTION(CreateSession,
                      client.CreateSession(r.session().recipe(), r.request_id(), options)),
      GASWORKS_ACTION(GetSession, client.GetSession(r.name(), options)),
      GASWORKS_ACTION(ListSessions, client.ListSessions(options)),
      GASWORKS_ACTION(UpdateSession, Update(client, r, light)),
      GASWORKS_ACTION(ExportSession, client.ExportSession(r.name(), r.output(), "", light)),
      GASWORKS_ACTION(DeleteSession, client.DeleteSession(r.name(), options)),
      GASWORKS_ACTION(StepSession, client.StepSession(r.name(), r.steps(), r.request_id(), light)),
      GASWORKS_ACTION(PlaySession, client.PlaySession(r.name(), r.steps_per_second(), light)),
      GASWORKS_ACTION(PauseSession, client.PauseSession(r.name(), light)),
      GASWORKS_ACTION(PreviewSession, client.PreviewSession(r.name(), r.output(), r.seen_step(),
                                                            r.seen_revision(), options)),
      GASWORKS_ACTION(ForkSession, r.name().starts_with("gallery/")
                                       ? client.OpenGalleryItem(r.name(), options)
                                       : client.ForkSession(r.name(), options)),
      GASWORKS_ACTION(CreateGalleryItem, client.CreateGalleryItem(r.session(), r.title(), options)),
      GASWORKS_ACTION(ListGalleryItems, client.ListGalleryItems(options)),
      GASWORKS_ACTION(DeleteGalleryItem, client.DeleteGalleryItem(r.name(), options)),
  };
#undef GASWORKS_ACTION
  const auto found = actions.find(action);
  if (found == actions.end()) return absl::UnimplementedError("unknown action " + Quoted(action));
  return found->second();
}

}  // namespace gasworks::studio
