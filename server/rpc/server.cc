#include "server/rpc/server.h"

#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/rpc/service.h"
#include "server/session/player.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

using namespace std::chrono_literals;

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

// gRPC would silently take the name away from a server that is listening on it.
absl::Status CheckSocketIsFree(const std::string& address) {
  sockaddr_un name{.sun_family = AF_UNIX};
  address.copy(name.sun_path, sizeof name.sun_path - 1, address.find(':') + 1);
  const int probe = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  const bool taken = connect(probe, reinterpret_cast<sockaddr*>(&name), sizeof name) == 0;
  close(probe);
  if (!taken) return absl::OkStatus();
  last_grpc_error = std::strerror(EADDRINUSE);
  return ListenFailure(address);
}

absl::Status CheckAddress(const Server::Options& options) {
  const std::string& address = options.listen;
  if (address.starts_with("unix:")) return CheckSocketIsFree(address);
  const size_t colon = address.rfind(':');
  uint32_t port = 0;
  if (colon == std::string::npos || !absl::SimpleAtoi(address.substr(colon + 1), &port) ||
      port > UINT16_MAX) {
    return Invalid("--listen is ", Quoted(address), "; it must be HOST:PORT or unix:PATH");
  }
  const bool guarded = !options.tls.cert.empty() && !options.token_file.empty();
  if (IsLocalAddress(address) || guarded || options.insecure) return absl::OkStatus();
  return Invalid("--listen is ", Quoted(address),
                 ", which other machines can reach; give --tls-cert, --tls-key and --token-file, "
                 "or --insecure to do without");
}

class GrpcServer final : public Server {
 public:
  GrpcServer(const Backend& backend, Options options)
      : backend_(backend),
        options_(std::move(options)),
        tokens_(options_.token_file),
        calls_(backend.limits, backend.metrics) {}

  ~GrpcServer() override { ShutDown(0s); }

  absl::Status Listen() {
    RETURN_IF_ERROR(tokens_.Reload());
    ASSIGN_OR_RETURN(const auto credentials, CredentialsFrom(options_.tls));
    ASSIGN_OR_RETURN(handlers_, Handlers::Open(backend_, options_.state_dir, options_.instance));
    service_ = MakeService(*handlers_, calls_, tokens_, Seconds(options_.stall_seconds));

    grpc::ServerBuilder builder;
    builder.RegisterService(service_.get());
    builder.SetMaxReceiveMessageSize(static_cast<int>(backend_.limits.max_request_mib << 20));
    // Otherwise a second server would silently share the port.
    builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
    if (options_.socket < 0) {
      // Pings find a client whose machine has vanished, even in a call that sends nothing.
      const int patience_ms = static_cast<int>(std::max(options_.stall_seconds, 10.0) * 1000);
      builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, patience_ms);
      builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, patience_ms);
      builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
      builder.AddListeningPort(options_.listen, credentials, &port_);
    }
    server_ = builder.BuildAndStart();
    if (!server_) return ListenFailure(options_.listen);
    server_->GetHealthCheckService()->SetServingStatus("gasworks.v1.Gasworks", true);
    backend_.metrics.serving.Set(1);
    if (options_.socket >= 0) grpc::AddInsecureChannelFromFd(server_.get(), options_.socket);
    return absl::OkStatus();
  }

  std::string Address() const override {
    const std::string& listen = options_.listen;
    if (options_.socket >= 0) return "a private socket";
    if (listen.starts_with("unix:")) return listen;
    return absl::StrCat(listen.substr(0, listen.rfind(':') + 1), port_);
  }

  absl::Status ReloadTokens() override { return tokens_.Reload(); }

  void Stop() override {
    backend_.metrics.serving.Set(0);
    server_->GetHealthCheckService()->Shutdown();
    calls_.Drain(Clock::now() +
                 std::chrono::duration_cast<Clock::duration>(Seconds(options_.drain_seconds)));
    const Clock::time_point drained = Clock::now();
    // Time for cancelled calls to say why they ended.
    calls_.AwaitAll(drained + 1s);
    ShutDown(options_.socket < 0 ? 200ms : 0ms);

    std::stop_source late;
    const std::jthread timer([&](const std::stop_token& done) {
      SleepUntil(drained + std::chrono::duration_cast<Clock::duration>(kTimeToStop - 2s), done);
      late.request_stop();
    });
    handlers_->Suspend(late.get_token());
  }

 private:
  // Without a deadline, gRPC would wait for watchers to leave.
  void ShutDown(std::chrono::milliseconds grace) {
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + grace);
    server_.reset();
    calls_.AwaitAll(Clock::time_point::max());
  }

  const Backend& backend_;
  const Options options_;
  Tokens tokens_;
  std::unique_ptr<Handlers> handlers_;
  Calls calls_;
  std::unique_ptr<grpc::Service> service_;
  int port_ = 0;
  std::unique_ptr<grpc::Server> server_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const Backend& backend, Options options) {
  if (options.socket < 0) {
    RETURN_IF_ERROR(CheckAddress(options));
  } else {
    options.tls = {};
    options.token_file.clear();
    options.drain_seconds = 0;  // Nobody is left to answer.
  }
  gpr_set_log_function(CaptureGrpcLog);
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  auto server = std::make_unique<GrpcServer>(backend, std::move(options));
  RETURN_IF_ERROR(server->Listen());
  return server;
}

}  // namespace gasworks
