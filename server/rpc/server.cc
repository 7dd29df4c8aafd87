#include "server/rpc/server.h"

#include <arpa/inet.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "gasworks/v1/service.grpc.pb.h"
#include "proto/support/names.h"
#include "proto/support/status.h"
#include "server/rpc/calls.h"
#include "server/rpc/handlers.h"
#include "server/rpc/reactors.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

// gRPC says why it cannot listen only in its log, from the thread that asked.
thread_local std::string last_grpc_error;

void CaptureGrpcLog(gpr_log_func_args* entry) {
  if (entry->severity == GPR_LOG_SEVERITY_ERROR) last_grpc_error = entry->message;
  Log(Severity::kDebug, absl::StrCat("gRPC: ", entry->message));
}

absl::Status ListenFailure(const std::string& address) {
  std::string cause = "the address cannot be resolved or used";
  for (const int code : {EADDRINUSE, EACCES, EADDRNOTAVAIL, ENOENT}) {
    if (absl::StrContains(last_grpc_error, std::strerror(code))) cause = std::strerror(code);
  }
  return absl::UnavailableError(
      absl::StrCat("cannot listen on ", Quoted(address), ": ", cause, "; choose another --listen"));
}

absl::Status CheckAddress(const Server::Options& options) {
  const std::string& address = options.listen;
  if (address.starts_with("unix:")) return absl::OkStatus();
  const size_t colon = address.rfind(':');
  uint32_t port = 0;
  if (colon == std::string::npos || !absl::SimpleAtoi(address.substr(colon + 1), &port) ||
      port > UINT16_MAX) {
    return Invalid("--listen is ", Quoted(address), "; it must be HOST:PORT or unix:PATH");
  }
  const std::string host = address.substr(0, colon);
  in_addr ip{};
  const bool loopback = host == "localhost" || host == "[::1]" ||
                        (inet_pton(AF_INET, host.c_str(), &ip) == 1 && host.starts_with("127."));
  if (loopback || options.insecure) return absl::OkStatus();
  return Invalid(
      "--listen is ", Quoted(address),
      ", where anyone on the network could use the server; add --insecure to allow that");
}

// The overrides differ only in name and types.
#define GASWORKS_UNARY(Method, Response)                                             \
  grpc::ServerUnaryReactor* Method(grpc::CallbackServerContext* context,             \
                                   const v1::Method##Request* request,               \
                                   std::add_pointer_t<Response> response) override { \
    return Unary(#Method, *context, *request, *response);                            \
  }
#define GASWORKS_STREAM(Method, Event)                                                   \
  grpc::ServerWriteReactor<Event>* Method(grpc::CallbackServerContext* context,          \
                                          const v1::Method##Request* request) override { \
    return Stream<Event>(#Method, *context, *request);                                   \
  }

class Service final : public v1::Gasworks::CallbackService {
 public:
  Service(const Backend& backend, const std::string& instance)
      : handlers_(backend, instance), calls_(backend.limits.max_calls, backend.metrics) {}

  GASWORKS_STREAM(Render, v1::ExportEvent)
  GASWORKS_UNARY(ResolveRecipe, v1::Recipe)
  GASWORKS_UNARY(ListPresets, v1::ListPresetsResponse)
  GASWORKS_UNARY(DescribeRecipe, v1::DescribeRecipeResponse)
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
  GASWORKS_STREAM(ExportSession, v1::ExportEvent)

 private:
  // A client is a connection, as there is no authentication to name it.
  template <typename Call, typename Work>
  Call* Begin(const char* method, const grpc::CallbackServerContext& context, Work work) {
    auto* call = new Call;
    const Caller caller{.client = context.peer(), .stop = call->Stop()};
    calls_.Run(
        method, [=] { return work(*call, caller); },
        [call](const absl::Status& status) { call->End(status); });
    return call;
  }

  template <typename Request, typename Response>
  UnaryReactor* Unary(const char* method, const grpc::CallbackServerContext& context,
                      const Request& request, Response& response) {
    return Begin<UnaryReactor>(method, context, [&](UnaryReactor&, const Caller& caller) {
      ASSIGN_OR_RETURN(response, handlers_.Handle(request, caller));
      return absl::OkStatus();
    });
  }

  template <typename Event, typename Request>
  StreamReactor<Event>* Stream(const char* method, const grpc::CallbackServerContext& context,
                               const Request& request) {
    using Call = StreamReactor<Event>;
    return Begin<Call>(method, context, [&](Call& call, const Caller& caller) {
      return handlers_.Stream(request, caller,
                              [&](const Event& event) { return call.Write(event); });
    });
  }

  Handlers handlers_;
  Calls calls_;
};

class GrpcServer final : public Server {
 public:
  GrpcServer(const Backend& backend, const Options& options)
      : service_(backend, options.instance), address_(options.listen) {
    grpc::ServerBuilder builder;
    builder.RegisterService(&service_);
    builder.SetMaxReceiveMessageSize(static_cast<int>(backend.limits.max_request_mib << 20));
    // Otherwise a second server would silently share the port.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    if (options.socket < 0) {
      builder.AddListeningPort(address_, grpc::InsecureServerCredentials(), &port_);
    }
    server_ = builder.BuildAndStart();
    if (!server_) return;
    server_->GetHealthCheckService()->SetServingStatus(v1::Gasworks::service_full_name(), true);
    if (options.socket >= 0) {
      grpc::AddInsecureChannelFromFd(server_.get(), options.socket);
      address_ = "a private socket";
    } else if (!address_.starts_with("unix:")) {
      address_ = absl::StrCat(address_.substr(0, address_.rfind(':') + 1), port_);
    }
  }

  // Without a deadline, gRPC would wait for watchers to leave.
  ~GrpcServer() override {
    if (server_) server_->Shutdown(std::chrono::system_clock::now());
  }

  bool Listening() const { return server_ != nullptr; }
  std::string Address() const override { return address_; }

 private:
  Service service_;
  std::string address_;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const Backend& backend,
                                                      const Options& options) {
  if (options.socket < 0) RETURN_IF_ERROR(CheckAddress(options));
  gpr_set_log_function(CaptureGrpcLog);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  auto server = std::make_unique<GrpcServer>(backend, options);
  if (!server->Listening()) return ListenFailure(options.listen);
  return server;
}

}  // namespace gasworks
