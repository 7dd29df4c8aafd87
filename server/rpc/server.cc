#include "server/rpc/server.h"

#include <grpc/grpc.h>
#include <grpc/support/log.h>
#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/health_check_service_interface.h>
#include <grpcpp/impl/service_type.h>
#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>

#include <algorithm>
#include <atomic>
#include <optional>
#include <thread>
#include <utility>

#include "proto/support/openssl_lifetime.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/api/reloader.h"
#include "server/rpc/acceptor.h"
#include "server/rpc/service.h"
#include "server/sync/stop.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

using namespace std::chrono_literals;

constexpr absl::Duration kReloadPollInterval = absl::Milliseconds(500);
constexpr absl::Duration kLameDuck = absl::Seconds(1);
// gRPC's default is five minutes, and it disconnects a client that pings more often.
constexpr int kShortestClientPingIntervalMs = 500;
constexpr double kShortestServerPingSeconds = 10;
constexpr double kLongestHandshakeSeconds = 20;

void LogFromGrpc(gpr_log_func_args* entry) {
  Log(Severity::kDebug, absl::StrCat("gRPC: ", entry->message));
}

absl::Status CheckExposure(const Server::Options& options) {
  const bool secured = !options.tls.cert.empty() && !options.token_file.empty();
  // An address with no colon is malformed, which the listener reports.
  if (IsLocalAddress(options.listen) || secured || options.insecure ||
      options.listen.find(':') == std::string::npos) {
    return absl::OkStatus();
  }
  return Invalid("--listen is ", Quoted(options.listen),
                 ", which other machines can reach; give --tls-cert, --tls-key and --token-file, "
                 "or --insecure to do without");
}

void SetConnectionTimeouts(const Server::Options& options, grpc::ServerBuilder& builder) {
  const auto set = [&](const char* name, double seconds) {
    builder.AddChannelArgument(name, static_cast<int>(seconds * 1000));
  };
  // Pings find a client whose machine has vanished, even in a call that sends nothing.
  set(GRPC_ARG_KEEPALIVE_TIME_MS, std::max(options.stall_seconds, kShortestServerPingSeconds));
  set(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, std::max(options.stall_seconds, kShortestServerPingSeconds));
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS,
                             kShortestClientPingIntervalMs);
  set(GRPC_ARG_MAX_CONNECTION_IDLE_MS, options.connection_idle_seconds);
  // A connection that has not yet spoken HTTP/2 is idle too.
  set(GRPC_ARG_SERVER_HANDSHAKE_TIMEOUT_MS,
      std::min(options.connection_idle_seconds, kLongestHandshakeSeconds));
}

// A stop that comes after a time.
class Timeout {
 public:
  explicit Timeout(absl::Duration time)
      : timer_([this, time](const std::stop_token& done) {
          SleepFor(time, done);
          out_of_time_.request_stop();
        }) {}

  std::stop_token Token() const { return out_of_time_.get_token(); }

 private:
  std::stop_source out_of_time_;
  std::jthread timer_;
};

class GrpcServer final : public Server {
 public:
  GrpcServer(const Backend& backend, Options options)
      : backend_(backend),
        options_(std::move(options)),
        tokens_(options_.token_file),
        certificates_(options_.tls),
        token_reloader_(
            "tokens", {options_.token_file}, [this] { return tokens_.Reload(); }, backend.metrics),
        certificate_reloader_(
            "certificates", {options_.tls.cert, options_.tls.key, options_.tls.client_ca},
            [this] { return certificates_.Reload(); }, backend.metrics),
        calls_({backend.limits.max_calls, backend.limits.client_calls, options_.max_queued_calls,
                options_.queue_seconds},
               backend.metrics) {}

  ~GrpcServer() override { ShutDown(0s); }

  absl::Status Listen() {
    RETURN_IF_ERROR(tokens_.Reload());
    RETURN_IF_ERROR(certificates_.Reload());
    ASSIGN_OR_RETURN(handlers_,
                     Handlers::Open(backend_, {.folder = options_.state_dir,
                                               .url = options_.database,
                                               .connections = options_.database_connections,
                                               .instance = options_.instance,
                                               .lease = absl::Seconds(options_.lease_seconds)}));
    admin_handlers_.emplace(backend_, handlers_->Storage(), handlers_->AllSessions());
    service_ = MakeService(*handlers_, calls_, tokens_, absl::Seconds(options_.stall_seconds));
    admin_service_ =
        MakeService(*admin_handlers_, calls_, tokens_, absl::Seconds(options_.stall_seconds));

    grpc::ServerBuilder builder;
    builder.RegisterService(admin_service_.get());
    builder.RegisterService(service_.get());
    builder.SetMaxReceiveMessageSize(static_cast<int>(backend_.limits.max_request_mib << 20));
    RETURN_IF_ERROR(options_.socket < 0 ? ServeAddress(builder) : ServePrivateSocket(builder));
    backend_.metrics.serving.Set(1);
    return absl::OkStatus();
  }

  std::string Address() const override { return address_; }

  void ReloadCredentials() override { reload_requested_ = true; }

  bool DrainDue() const override { return !drained_ && handlers_->AllSessions().Draining(); }

  void Drain() override {
    EndCalls();
    calls_.AwaitAll(absl::Seconds(kTimeToStop.count()));
    handlers_->AllSessions().Suspend({});
  }

  void Stop() override {
    EndCalls();
    const Timeout timeout(absl::Seconds((kTimeToStop - 2s).count()));
    // Time for cancelled calls to say why they ended.
    calls_.AwaitAll(absl::Seconds(1));
    ShutDown(options_.socket < 0 ? 200ms : 0ms);
    handlers_->AllSessions().Suspend(timeout.Token());
  }

 private:
  // Takes at most --drain-seconds.
  void EndCalls() {
    const bool was_serving = !std::exchange(drained_, true);
    const Clock::time_point start = Clock::now();
    const absl::Duration allowed = absl::Seconds(options_.drain_seconds);
    handlers_->AllSessions().PrepareHandOver(Timeout(allowed / 2).Token());
    backend_.metrics.serving.Set(0);
    server_->GetHealthCheckService()->Shutdown();
    // It serves on until its proxy has seen that, so that no call is refused.
    if (was_serving && handlers_->Storage().Shared())
      SleepFor(std::min(kLameDuck, allowed / 4), {});
    calls_.Drain(allowed - absl::Seconds(SecondsSince(start)));
  }

  absl::Status Build(grpc::ServerBuilder& builder) {
    server_ = builder.BuildAndStart();
    if (!server_) return absl::UnavailableError("gRPC did not start; --log-level debug says why");
    server_->GetHealthCheckService()->SetServingStatus("gasworks.v1.Gasworks", true);
    return absl::OkStatus();
  }

  absl::Status ServePrivateSocket(grpc::ServerBuilder& builder) {
    RETURN_IF_ERROR(Build(builder));
    grpc::AddInsecureChannelFromFd(server_.get(), options_.socket);
    address_ = "a private socket";
    return absl::OkStatus();
  }

  absl::Status ServeAddress(grpc::ServerBuilder& builder) {
    ASSIGN_OR_RETURN(std::unique_ptr<Listener> listener, Listener::Open(options_.listen));
    address_ = listener->Address();
    SetConnectionTimeouts(options_, builder);
    const std::shared_ptr<grpc::experimental::ExternalConnectionAcceptor> grpc_acceptor =
        builder.experimental().AddExternalConnectionAcceptor(
            grpc::ServerBuilder::experimental_type::ExternalConnectionType::FROM_FD,
            certificates_.Credentials());
    RETURN_IF_ERROR(Build(builder));
    const auto serve = [grpc_acceptor](int socket) {
      grpc::experimental::ExternalConnectionAcceptor::NewConnectionParameters connection;
      connection.fd = socket;
      grpc_acceptor->HandleNewConnection(&connection);
    };
    acceptor_.emplace(
        std::move(listener),
        Acceptor::Options{options_.max_connections, serve, [this] { return calls_.Peers(); }},
        backend_.metrics);
    credentials_thread_ = std::jthread(std::bind_front(&GrpcServer::WatchCredentials, this));
    return absl::OkStatus();
  }

  void WatchCredentials(const std::stop_token& stop) {
    // A name may also have been removed while the server was down.
    bool revoking = !options_.token_file.empty();
    do {
      const bool forced = reload_requested_.exchange(false);
      certificate_reloader_.Poll(forced);
      if (token_reloader_.Poll(forced)) revoking = true;
      if (revoking) revoking = !RevokeAccess();
    } while (SleepFor(kReloadPollInterval, stop));
  }

  // Stops all work for tokens and names that are gone. Returns false if it must be repeated, as it
  // must while a cancelled call could still start a session playing.
  bool RevokeAccess() {
    const bool calls_remain = calls_.CancelUnauthenticated();
    const absl::Status paused = handlers_->AllSessions().PauseIf(
        [this](const std::string& owner) { return !tokens_.HasName(owner); });
    return paused.ok() && !calls_remain;
  }

  // Without a deadline, gRPC would wait for watchers to leave.
  void ShutDown(std::chrono::milliseconds grace) {
    credentials_thread_ = {};
    acceptor_.reset();
    if (server_) server_->Shutdown(std::chrono::system_clock::now() + grace);
    server_.reset();
    calls_.AwaitAll(absl::InfiniteDuration());
  }

  const Backend& backend_;
  const Options options_;
  Tokens tokens_;
  Certificates certificates_;
  Reloader token_reloader_;
  Reloader certificate_reloader_;
  std::atomic<bool> reload_requested_ = false;
  std::unique_ptr<Handlers> handlers_;
  std::optional<AdminHandlers> admin_handlers_;
  Calls calls_;
  std::unique_ptr<grpc::Service> service_;
  std::unique_ptr<grpc::Service> admin_service_;
  bool drained_ = false;
  std::string address_;
  std::unique_ptr<grpc::Server> server_;
  std::optional<Acceptor> acceptor_;
  std::jthread credentials_thread_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Server>> Server::Start(const Backend& backend, Options options) {
  if (options.socket < 0) {
    RETURN_IF_ERROR(CheckExposure(options));
  } else {
    options.tls = {};
    options.token_file.clear();
    options.database.clear();
    options.drain_seconds = 0;  // A private server stops only once its client has gone.
  }
  RaiseOpenFileLimit();
  gpr_set_log_function(LogFromGrpc);
  grpc::EnableDefaultHealthCheckService(true);
  // Never undone: after any write that had to wait, gRPC's last shutdown stalls for 10 seconds.
  grpc_init();
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  auto server = std::make_unique<GrpcServer>(backend, std::move(options));
  RETURN_IF_ERROR(server->Listen());
  return server;
}

}  // namespace gasworks
