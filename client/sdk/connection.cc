#include "client/sdk/connection.h"

#include <grpc/grpc.h>
#include <grpcpp/create_channel.h>
#include <grpcpp/create_channel_posix.h>
#include <grpcpp/security/credentials.h>

#include <algorithm>
#include <climits>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "client/sdk/upload.h"
#include "proto/support/checksum.h"
#include "proto/support/openssl_lifetime.h"
#include "proto/support/retry_delay.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

// A server puts it in the trailers of every call.
constexpr char kRequestIdKey[] = "x-request-id";

bool UsesTls(const ConnectOptions& options) {
  return options.tls || !options.authorities.empty() || !options.certificate.empty();
}

// gRPC aborts on metadata that is not plain ASCII.
bool FitsMetadata(const std::string& text) {
  return std::ranges::all_of(text, absl::ascii_isgraph);
}

absl::Status CheckOptions(const std::string& address, const ConnectOptions& options) {
  if (!FitsMetadata(options.token))
    return Invalid("the token has a space or a character that is not ASCII");
  if (!FitsMetadata(options.instance))
    return Invalid("the instance is ", Quoted(options.instance),
                   ", which is not a valid server name");
  if (options.certificate.empty() != options.private_key.empty())
    return Invalid("a client certificate and its key must be given together");
  if (!options.token.empty() && !UsesTls(options) && !IsLocalAddress(address) && !options.insecure)
    return Invalid("the token would travel to ", Quoted(address),
                   " unencrypted; add --tls, or --insecure to allow that");
  return absl::OkStatus();
}

grpc::ChannelArguments CommonSettings() {
  // Never undone: after any write that had to wait, gRPC's last shutdown stalls for 10 seconds.
  grpc_init();
  grpc::ChannelArguments arguments;
  // Resolved recipes come back with their pictures in them.
  arguments.SetMaxReceiveMessageSize(-1);
  return arguments;
}

grpc::ChannelArguments NetworkSettings(const std::string& address, const ConnectOptions& options) {
  grpc::ChannelArguments arguments = CommonSettings();
  // Without pings, a call on a dead link would wait for ever. They must go on while no data does.
  const int keepalive_ms = std::clamp<int64_t>(options.keepalive.count(), 1, INT_MAX);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, keepalive_ms);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, keepalive_ms);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  // So that a retry finds a restarted server.
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 1000);
  // A proxy named in the environment cannot reach this machine's loopback.
  if (IsLocalAddress(address)) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  return arguments;
}

std::shared_ptr<grpc::ChannelCredentials> Credentials(const ConnectOptions& options) {
  if (!UsesTls(options)) return grpc::InsecureChannelCredentials();
  const bool identified = !options.certificate.empty() && !options.private_key.empty();
  return grpc::SslCredentials({options.authorities, identified ? options.private_key : "",
                               identified ? options.certificate : ""});
}

}  // namespace

Route Route::ToOwnerOf(const std::string& name) {
  const std::string id = name.substr(name.find('/') + 1);
  const size_t dash = id.rfind('-');
  return {.instance = dash != std::string::npos && FitsMetadata(id) ? id.substr(0, dash) : ""};
}

Route Route::ByRequestId(const std::string& id) { return {.key = Sha256Hex(id).substr(0, 16)}; }

Route Route::ByPlanet(v1::Recipe recipe) {
  recipe.clear_steps();
  return {.key = ByRequestId(recipe.SerializeAsString()).key, .reroute_retries = true};
}

Connection::Connection(const std::string& address, ConnectOptions options)
    : options_(std::move(options)),
      options_status_(CheckOptions(address, options_)),
      unavailable_message_(
          absl::StrCat("no server is available at ", Quoted(address),
                       "; start gasworksd there, or check the address and TLS options")),
      channel_(grpc::CreateCustomChannel(address, Credentials(options_),
                                         NetworkSettings(address, options_))) {}

Connection::Connection(std::unique_ptr<PrivateServer> server)
    : server_(std::move(server)),
      unavailable_message_("the private server is not available"),
      channel_(grpc::CreateCustomInsecureChannelFromFd("private", server_->TakeSocket(),
                                                       CommonSettings())) {}

Connection::Call::Call(const Connection& connection, const CallOptions& options, const Route& route)
    : stop(options.stop), on_stop(options.stop, [this] { context.TryCancel(); }) {
  if (options.timeout) context.set_deadline(std::chrono::system_clock::now() + *options.timeout);
  // gRPC reconnects only while somebody waits on the channel, which a call that fails fast does
  // not.
  if (connection.channel_->GetState(false) == GRPC_CHANNEL_TRANSIENT_FAILURE) {
    grpc::experimental::ChannelResetConnectionBackoff(connection.channel_.get());
    connection.channel_->WaitForConnected(std::min(
        context.deadline(), std::chrono::system_clock::now() + std::chrono::milliseconds(250)));
  }
  const std::string& token = connection.options_.token;
  if (!token.empty()) context.AddMetadata("authorization", "Bearer " + token);
  const std::string& instance =
      route.instance.empty() ? connection.options_.instance : route.instance;
  if (!instance.empty()) context.AddMetadata("gasworks-instance", instance);
  if (!route.key.empty()) context.AddMetadata("gasworks-route", route.key);
}

absl::Status Connection::Convert(const grpc::Status& status, const Call& call) const {
  const auto& trailers = call.context.GetServerTrailingMetadata();
  const auto with_delay = [&](absl::Status converted) {
    const auto delay = trailers.find(kRetryDelayKey);
    uint32_t ms = 0;
    const bool given = delay != trailers.end() &&
                       absl::SimpleAtoi({delay->second.data(), delay->second.size()}, &ms);
    return given ? WithRetryDelay(std::move(converted), std::chrono::milliseconds(ms)) : converted;
  };
  // A proxy resets the streams of a server that it has lost, or ends them with no status. gRPC
  // cancels the calls that reach a server as it exits.
  const bool broken = status.error_code() == grpc::StatusCode::CANCELLED ||
                      status.error_code() == grpc::StatusCode::UNKNOWN ||
                      (status.error_code() == grpc::StatusCode::INTERNAL &&
                       status.error_message().starts_with("Received RST_STREAM"));
  const bool reset = broken && trailers.count(kRequestIdKey) == 0 && !call.stop.stop_requested();
  if (status.error_code() == grpc::StatusCode::UNAVAILABLE || reset) {
    // A server that says itself why it cannot help has been reached.
    return with_delay(absl::UnavailableError(
        trailers.count(kRequestIdKey) > 0
            ? status.error_message()
            : absl::StrCat(unavailable_message_, " (", status.error_message(), ")")));
  }
  // gRPC refuses this as RESOURCE_EXHAUSTED, but no retry could succeed.
  if (status.error_message().starts_with("Received message larger than max")) {
    return Invalid("the request exceeds the server's --max-request-mib; use a smaller picture (",
                   status.error_message(), ")");
  }
  return with_delay({static_cast<absl::StatusCode>(status.error_code()), status.error_message()});
}

absl::StatusOr<v1::Session> Connection::Restore(const std::string& path,
                                                const CallOptions& options) {
  RETURN_IF_ERROR(options_status_);
  ASSIGN_OR_RETURN(const InputFile file, OpenInput(path));
  CallOptions allowed = options;
  if (std::ftell(file.get()) < 0) allowed.attempts = 1;  // A pipe gives its bytes once.

  v1::RestoreSessionRequest request;
  request.set_request_id(NewRequestId());
  request.set_view(options.view);
  return Upload(&Stub::RestoreSession, allowed, Route::ByRequestId(request.request_id()),
                [&](auto& writer) {
                  std::rewind(file.get());
                  return WriteInParts(file, path, request, writer).status();
                });
}

}  // namespace gasworks
