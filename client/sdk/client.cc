#include "client/sdk/client.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/create_channel_posix.h>
#include <grpcpp/security/credentials.h>

#include "absl/strings/strip.h"
#include "client/sdk/private_server.h"
#include "client/sdk/retry.h"
#include "gasworks/v1/service.grpc.pb.h"
#include "proto/support/names.h"
#include "proto/support/status.h"

namespace gasworks {
namespace {

using Stub = v1::Gasworks::Stub;

grpc::ChannelArguments ChannelSettings(const std::string& address) {
  grpc::ChannelArguments arguments;
  // Resolved recipes come back with their pictures in them.
  arguments.SetMaxReceiveMessageSize(-1);
  // So that a retry finds a restarted server.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // A proxy named in the environment cannot reach this machine's loopback.
  for (const char* local : {"127.", "localhost:", "[::1]"}) {
    if (address.starts_with(local)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  }
  return arguments;
}

// A call's context, with its deadline and its link to the caller's stop token.
class Call {
 public:
  explicit Call(const CallOptions& options)
      : on_stop_(options.stop, [this] { context.TryCancel(); }) {
    if (options.timeout) context.set_deadline(std::chrono::system_clock::now() + *options.timeout);
  }

  grpc::ClientContext context;

 private:
  std::stop_callback<std::function<void()>> on_stop_;
};

// Protobuf refuses to send text that is not UTF-8, and such a name is unknown whichever way.
std::string SessionName(const std::string& id) { return "sessions/" + OneLine(SessionId(id)); }

CallOptions Once(CallOptions options) {
  options.attempts = 1;
  return options;
}

template <typename Request>
Request Naming(const std::string& id) {
  Request request;
  request.set_name(SessionName(id));
  return request;
}

}  // namespace

struct Client::Connection {
  absl::Status Convert(const grpc::Status& status) const {
    if (status.error_code() == grpc::StatusCode::UNAVAILABLE) {
      return absl::UnavailableError(absl::StrCat(unavailable, " (", status.error_message(), ")"));
    }
    return {static_cast<absl::StatusCode>(status.error_code()), status.error_message()};
  }

  template <typename Request, typename Response>
  absl::StatusOr<Response> Unary(grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                              Response*),
                                 const Request& request, const CallOptions& options) {
    Response response;
    RETURN_IF_ERROR(Retry(options, [&](const CallOptions& attempt) {
      Call call(attempt);
      return Convert((stub.*method)(&call.context, request, &response));
    }));
    return response;
  }

  template <typename Request, typename Event>
  using Streaming = std::unique_ptr<grpc::ClientReader<Event>> (Stub::*)(grpc::ClientContext*,
                                                                         const Request&);

  // Reads until the stream ends or `take` fails.
  template <typename Request, typename Event, typename Take>
  absl::Status Stream(Streaming<Request, Event> method, const Request& request,
                      const CallOptions& options, Take take) {
    Call call(options);
    const auto reader = (stub.*method)(&call.context, request);
    absl::Status status;
    for (Event event; reader->Read(&event);) {
      if (status.ok()) status = take(event);
      if (!status.ok()) call.context.TryCancel();
    }
    status.Update(Convert(reader->Finish()));
    return status;
  }

  template <typename Request>
  absl::StatusOr<Export> Download(Streaming<Request, v1::ExportEvent> method,
                                  const Request& request, const std::string& path,
                                  const CallOptions& options) {
    Export result;
    RETURN_IF_ERROR(Retry(options, [&](const CallOptions& attempt) {
      ExportReceiver receiver(path);
      RETURN_IF_ERROR(Stream(method, request, attempt, [&](const v1::ExportEvent& event) {
        if (event.has_progress() && options.on_progress) options.on_progress(event.progress());
        return receiver.Take(event);
      }));
      ASSIGN_OR_RETURN(result, receiver.Finish());
      return absl::OkStatus();
    }));
    return result;
  }

  std::unique_ptr<PrivateServer> server;
  std::string unavailable;  // What to say when the server is.
  Stub stub;
};

std::string SessionId(const std::string& name) {
  return std::string(absl::StripPrefix(name, "sessions/"));
}

Client Client::Connect(const std::string& address) {
  Stub stub(grpc::CreateCustomChannel(address, grpc::InsecureChannelCredentials(),
                                      ChannelSettings(address)));
  return Client(std::make_shared<Connection>(
      Connection{nullptr,
                 absl::StrCat("no server is available at ", Quoted(address),
                              "; start gasworksd there, or check the address"),
                 std::move(stub)}));
}

absl::StatusOr<Client> Client::StartPrivateServer(const std::filesystem::path& gasworksd) {
  ASSIGN_OR_RETURN(std::unique_ptr<PrivateServer> server, PrivateServer::Start(gasworksd));
  Stub stub(grpc::CreateCustomInsecureChannelFromFd("private", server->TakeSocket(),
                                                    ChannelSettings("private")));
  return Client(std::make_shared<Connection>(
      Connection{std::move(server), "the private server has stopped", std::move(stub)}));
}

absl::StatusOr<Export> Client::Render(const v1::Recipe& recipe, const v1::Output& output,
                                      const std::string& path, const CallOptions& options) const {
  v1::RenderRequest request;
  *request.mutable_recipe() = recipe;
  *request.mutable_output() = output;
  return connection_->Download(&Stub::Render, request, path, options);
}

absl::StatusOr<v1::Recipe> Client::Resolve(const v1::Recipe& recipe,
                                           const CallOptions& options) const {
  v1::ResolveRecipeRequest request;
  *request.mutable_recipe() = recipe;
  return connection_->Unary(&Stub::ResolveRecipe, request, options);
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

absl::StatusOr<v1::ServerInfo> Client::GetServerInfo(const CallOptions& options) const {
  return connection_->Unary(&Stub::GetServerInfo, {}, options);
}

absl::StatusOr<v1::Session> Client::CreateSession(const v1::Recipe& recipe,
                                                  const std::string& request_id,
                                                  const CallOptions& options) const {
  v1::CreateSessionRequest request;
  *request.mutable_session()->mutable_recipe() = recipe;
  request.set_request_id(request_id.empty() ? NewRequestId() : request_id);
  return connection_->Unary(&Stub::CreateSession, request, options);
}

absl::StatusOr<v1::Session> Client::GetSession(const std::string& id,
                                               const CallOptions& options) const {
  return connection_->Unary(&Stub::GetSession, Naming<v1::GetSessionRequest>(id), options);
}

absl::StatusOr<v1::ListSessionsResponse> Client::ListSessions(const CallOptions& options) const {
  v1::ListSessionsRequest request;
  v1::ListSessionsResponse all;
  do {
    ASSIGN_OR_RETURN(const auto page, connection_->Unary(&Stub::ListSessions, request, options));
    all.mutable_sessions()->MergeFrom(page.sessions());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return all;
}

absl::StatusOr<v1::Session> Client::UpdateSession(const std::string& id, const v1::Recipe& changes,
                                                  const std::vector<std::string>& paths,
                                                  const std::string& etag,
                                                  const CallOptions& options) const {
  v1::UpdateSessionRequest request;
  request.mutable_session()->set_name(SessionName(id));
  request.mutable_session()->set_etag(etag);
  *request.mutable_session()->mutable_recipe() = changes;
  for (const std::string& path : paths) request.mutable_update_mask()->add_paths("recipe." + path);
  return connection_->Unary(&Stub::UpdateSession, request, Once(options));
}

absl::StatusOr<v1::Session> Client::StepSession(const std::string& id, uint64_t steps,
                                                const std::string& request_id,
                                                const CallOptions& options) const {
  auto request = Naming<v1::StepSessionRequest>(id);
  request.set_steps(steps);
  request.set_request_id(request_id.empty() ? NewRequestId() : request_id);
  return connection_->Unary(&Stub::StepSession, request, options);
}

absl::StatusOr<v1::Session> Client::PlaySession(const std::string& id, double steps_per_second,
                                                const CallOptions& options) const {
  auto request = Naming<v1::PlaySessionRequest>(id);
  request.set_steps_per_second(steps_per_second);
  return connection_->Unary(&Stub::PlaySession, request, options);
}

absl::StatusOr<v1::Session> Client::PauseSession(const std::string& id,
                                                 const CallOptions& options) const {
  return connection_->Unary(&Stub::PauseSession, Naming<v1::PauseSessionRequest>(id), options);
}

absl::Status Client::DeleteSession(const std::string& id, const CallOptions& options) const {
  return connection_
      ->Unary(&Stub::DeleteSession, Naming<v1::DeleteSessionRequest>(id), Once(options))
      .status();
}

absl::StatusOr<Export> Client::ExportSession(const std::string& id, const v1::Output& output,
                                             const std::string& path,
                                             const CallOptions& options) const {
  auto request = Naming<v1::ExportSessionRequest>(id);
  *request.mutable_output() = output;
  return connection_->Download(&Stub::ExportSession, request, path, options);
}

absl::Status Client::WatchSession(const std::string& id, const v1::Output& output,
                                  double max_frames_per_second,
                                  const std::function<bool(const v1::WatchEvent::Frame&)>& on_frame,
                                  const CallOptions& options) const {
  auto request = Naming<v1::WatchSessionRequest>(id);
  *request.mutable_output() = output;
  request.set_max_frames_per_second(max_frames_per_second);
  bool enough = false;
  const absl::Status status =
      connection_->Stream(&Stub::WatchSession, request, options, [&](const v1::WatchEvent& event) {
        enough = event.has_frame() && !on_frame(event.frame());
        return enough ? absl::CancelledError() : absl::OkStatus();
      });
  return enough ? absl::OkStatus() : status;
}

}  // namespace gasworks
