#include "server/rpc/service.h"

#include <algorithm>
#include <random>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "gasworks/v1/admin.grpc.pb.h"
#include "gasworks/v1/service.grpc.pb.h"
#include "proto/support/status.h"
#include "server/api/recipe_view.h"
#include "server/rpc/reactors.h"

namespace gasworks {
namespace {

using Context = grpc::CallbackServerContext;

constexpr char kRequestIdKey[] = "x-request-id";
constexpr char kTraceKey[] = "traceparent";
constexpr size_t kLongestLogged = 128;

std::string Metadata(const Context& context, const char* key) {
  const auto found = context.client_metadata().find(key);
  if (found == context.client_metadata().end()) return "";
  return {found->second.begin(), found->second.end()};
}

// The id that the client sent, so that its logs and the server's can be joined, or else a new one.
std::string RequestIdOf(const Context& context) {
  std::string id = Metadata(context, kRequestIdKey);
  if (!id.empty() && id.size() <= kLongestLogged && std::ranges::all_of(id, absl::ascii_isgraph))
    return id;
  std::random_device entropy;
  return absl::StrFormat("%08x%08x", entropy(), entropy());
}

// The session or gallery item that a message is about, if any.
template <typename Message>
std::string SubjectOf(const Message& message) {
  if constexpr (requires { message.name(); }) {
    return message.name().substr(0, kLongestLogged);
  } else if constexpr (requires { message.session().name(); }) {
    return SubjectOf(message.session());
  }
  return "";
}

// The overrides differ only in name and types.
#define GASWORKS_UNARY(Method, Response)                                                 \
  grpc::ServerUnaryReactor* Method(Context* context, const v1::Method##Request* request, \
                                   std::add_pointer_t<Response> response) override {     \
    return Unary(#Method, *context, *request, *response);                                \
  }
#define GASWORKS_STREAM(Method, Event)                                                          \
  grpc::ServerWriteReactor<Event>* Method(Context* context, const v1::Method##Request* request) \
      override {                                                                                \
    return Stream<Event>(#Method, *context, *request);                                          \
  }

// What the two services do with every call.
template <typename Generated, typename AnyHandlers>
class ServiceOf : public Generated::CallbackService {
 public:
  ServiceOf(AnyHandlers& handlers, Calls& calls, const Tokens& tokens, absl::Duration stall_timeout)
      : handlers_(handlers), calls_(calls), tokens_(tokens), stall_timeout_(stall_timeout) {}

 protected:
  using Work = std::function<absl::Status(Call&, const Caller&)>;

  template <typename AnyReactor>
  AnyReactor* Begin(Call call, Context& context, AnyReactor* reactor, const Work& work) {
    const std::string authorization = Metadata(context, "authorization");
    call.owner = tokens_.Identify(authorization).value_or("");
    call.is_admin = std::is_same_v<Generated, v1::Admin>;
    call.authenticate = [this, authorization, owner = call.owner, is_admin = call.is_admin] {
      if (is_admin) RETURN_IF_ERROR(tokens_.CheckOperator(authorization));
      ASSIGN_OR_RETURN(const std::string name, tokens_.Identify(authorization));
      return name == owner ? absl::OkStatus()
                           : absl::UnauthenticatedError("the token now belongs to another name");
    };
    call.peer = context.peer();
    call.request_id = RequestIdOf(context);
    if (context.client_metadata().count(kTraceKey) == 1)
      call.trace = ParseTraceparent(Metadata(context, kTraceKey)).value_or(TraceContext());
    call.stop = reactor->StopSource();
    context.AddTrailingMetadata(kRequestIdKey, call.request_id);
    // Without tokens, the nearest thing to a client is a connection.
    const Caller caller{.client = call.owner.empty() ? call.peer : call.owner,
                        .stop = call.stop.get_token(),
                        .owner = call.owner};
    calls_.Run(
        call,
        [work, caller, reactor](Call& running) {
          return reactor->Explained(work(running, caller));
        },
        [reactor](const absl::Status& status) { reactor->End(status); });
    return reactor;
  }

  template <typename Request, typename Response>
  UnaryReactor* Unary(const char* method, Context& context, const Request& request,
                      Response& response) {
    const Call call{.method = method,
                    .session = SubjectOf(request),
                    .is_watch = std::is_same_v<Response, v1::WatchEvent>};
    return Begin(call, context, new UnaryReactor(context, stall_timeout_),
                 [&](Call& running, const Caller& caller) {
                   ASSIGN_OR_RETURN(const v1::RecipeView view, ViewOf(request));
                   ASSIGN_OR_RETURN(response, handlers_.Handle(request, caller));
                   ApplyView(view, response);
                   if (std::string made = SubjectOf(response); !made.empty())
                     running.session = made;
                   return absl::OkStatus();
                 });
  }

  template <typename Event, typename Request>
  WriteReactor<Event>* Stream(const char* method, Context& context, const Request& request) {
    auto* reactor = new WriteReactor<Event>(context, stall_timeout_);
    const Call call{.method = method,
                    .session = SubjectOf(request),
                    .is_watch = std::is_same_v<Event, v1::WatchEvent>};
    return Begin(call, context, reactor, [&, reactor](Call&, const Caller& caller) {
      ASSIGN_OR_RETURN(const v1::RecipeView view, ViewOf(request));
      return handlers_.Stream(request, caller, [&](const Event& event) {
        RETURN_IF_ERROR(caller.StillWaiting());
        if constexpr (std::is_same_v<Event, v1::ExportEvent>) {
          if (event.has_started()) {
            Event started = event;
            ApplyView(view, started);
            return reactor->Write(started);
          }
        }
        return reactor->Write(event);
      });
    });
  }

  // `work` is also given what reads the next request.
  template <typename Request, typename Uploading>
  ReadReactor<Request>* Upload(const char* method, Context& context, Uploading work) {
    const bool proxied = !Metadata(context, "x-forwarded-for").empty();
    auto* reactor = new ReadReactor<Request>(context, stall_timeout_, proxied);
    return Begin({method}, context, reactor, [work, reactor](Call& call, const Caller& caller) {
      return work(call, caller, [reactor](Request& request) { return reactor->Read(request); });
    });
  }

  AnyHandlers& handlers_;

 private:
  Calls& calls_;
  const Tokens& tokens_;
  const absl::Duration stall_timeout_;
};

class Service final : public ServiceOf<v1::Gasworks, Handlers> {
 public:
  using ServiceOf::ServiceOf;

  GASWORKS_STREAM(Render, v1::ExportEvent)
  GASWORKS_UNARY(ResolveRecipe, v1::Recipe)
  GASWORKS_UNARY(FitRecipe, v1::Recipe)
  GASWORKS_UNARY(ListPresets, v1::ListPresetsResponse)
  GASWORKS_UNARY(DescribeRecipe, v1::DescribeRecipeResponse)
  GASWORKS_UNARY(GetCatalog, v1::Catalog)
  GASWORKS_UNARY(GetServerInfo, v1::ServerInfo)
  GASWORKS_UNARY(CreateSession, v1::Session)
  GASWORKS_UNARY(GetSession, v1::Session)
  GASWORKS_UNARY(ListSessions, v1::ListSessionsResponse)
  GASWORKS_UNARY(UpdateSession, v1::Session)
  GASWORKS_UNARY(DeleteSession, google::protobuf::Empty)
  GASWORKS_UNARY(StepSession, v1::Session)
  GASWORKS_UNARY(PlaySession, v1::Session)
  GASWORKS_UNARY(PauseSession, v1::Session)
  GASWORKS_STREAM(WatchSession, v1::WatchEvent)
  GASWORKS_UNARY(PreviewSession, v1::WatchEvent)
  GASWORKS_STREAM(ExportSession, v1::ExportEvent)
  GASWORKS_UNARY(ForkSession, v1::Session)
  GASWORKS_STREAM(SaveSession, v1::ExportEvent)
  GASWORKS_UNARY(CreateGalleryItem, v1::GalleryItem)
  GASWORKS_UNARY(ListGalleryItems, v1::ListGalleryItemsResponse)
  GASWORKS_UNARY(DeleteGalleryItem, google::protobuf::Empty)

  grpc::ServerReadReactor<v1::RestoreSessionRequest>* RestoreSession(
      Context* context, v1::Session* session) override {
    const auto restore = [this, session](Call& call, const Caller& caller, const auto& read) {
      ASSIGN_OR_RETURN(*session, handlers_.Restore(caller, read));
      call.session = session->name();
      return absl::OkStatus();
    };
    return Upload<v1::RestoreSessionRequest>("RestoreSession", *context, restore);
  }
};

class AdminService final : public ServiceOf<v1::Admin, AdminHandlers> {
 public:
  using ServiceOf::ServiceOf;

  GASWORKS_UNARY(ListRecords, v1::ListRecordsResponse)
  GASWORKS_UNARY(DeleteRecord, google::protobuf::Empty)
  GASWORKS_UNARY(ListUsage, v1::ListUsageResponse)
  GASWORKS_UNARY(ListReplicas, v1::ListReplicasResponse)
  GASWORKS_UNARY(DrainReplica, v1::Replica)
  GASWORKS_STREAM(Backup, v1::ExportEvent)

  grpc::ServerReadReactor<v1::ImportStateRequest>* ImportState(
      Context* context, v1::ImportStateResponse* response) override {
    const auto take = [this, response](Call&, const Caller& caller, const auto& read) {
      ASSIGN_OR_RETURN(*response, handlers_.Import(caller, read));
      return absl::OkStatus();
    };
    return Upload<v1::ImportStateRequest>("ImportState", *context, take);
  }
};

}  // namespace

std::unique_ptr<grpc::Service> MakeService(Handlers& handlers, Calls& calls, const Tokens& tokens,
                                           absl::Duration stall_timeout) {
  return std::make_unique<Service>(handlers, calls, tokens, stall_timeout);
}

std::unique_ptr<grpc::Service> MakeService(AdminHandlers& handlers, Calls& calls,
                                           const Tokens& tokens, absl::Duration stall_timeout) {
  return std::make_unique<AdminService>(handlers, calls, tokens, stall_timeout);
}

}  // namespace gasworks
