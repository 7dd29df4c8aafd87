#include "client/studio/bridge.h"

#include <civetweb.h>
#include <openssl/crypto.h>

#include <array>
#include <filesystem>

#include "absl/strings/strip.h"
#include "client/package/lighting_glsl.h"
#include "client/sdk/retry.h"
#include "client/studio/actions.h"
#include "client/studio/export_action.h"

namespace gasworks {

std::map<std::string, std::string> EmbeddedPage();

namespace studio {
namespace {

constexpr int kUsualPort = 7431;
constexpr char kJson[] = "application/json";

void SendPageFile(const std::string& path, const Exchange& exchange) {
  static const std::map<std::string, std::string> kFiles = EmbeddedPage();
  static const std::map<std::string, std::string> kTypes = {{".html", "text/html"},
                                                            {".css", "text/css"},
                                                            {".js", "text/javascript"},
                                                            {".svg", "image/svg+xml"}};
  if (path == "/lighting.glsl")
    return exchange.Answer(200, "text/plain; charset=utf-8", packaging::LightingGlsl());
  const auto file = kFiles.find(path.size() <= 1 ? "index.html" : path.substr(1));
  if (file == kFiles.end()) return exchange.Answer(404, "text/plain", "Not found\n");
  const std::string& type = kTypes.at(std::filesystem::path(file->first).extension());
  exchange.Answer(200, type + "; charset=utf-8", file->second);
}

}  // namespace

Bridge::Bridge(Client client, Options options)
    : options_(std::move(options)), secret_(NewRequestId()), client_(std::move(client)) {}

Bridge::~Bridge() {
  closing_.request_stop();
  if (http_ != nullptr) mg_stop(http_);
}

absl::StatusOr<std::unique_ptr<Bridge>> Bridge::Start(Client client, Options options) {
  const std::optional<int> port = options.port;
  std::unique_ptr<Bridge> bridge(new Bridge(std::move(client), std::move(options)));
  if (bridge->Listen(port.value_or(kUsualPort)) || (!port && bridge->Listen(0))) return bridge;
  return absl::UnavailableError(absl::StrCat("cannot listen on port ", port.value_or(0),
                                             ": it is in use or reserved; choose another --port"));
}

bool Bridge::Listen(int port) {
  const std::string address = absl::StrCat("127.0.0.1:", port);
  // No document root, so CivetWeb itself serves nothing, and no origin that it would let in.
  std::array<const char*, 11> settings = {"listening_ports",
                                          address.c_str(),
                                          "num_threads",
                                          "32",
                                          "tcp_nodelay",
                                          "1",
                                          "access_control_allow_origin",
                                          "",
                                          "access_control_allow_methods",
                                          "",
                                          nullptr};
  mg_callbacks callbacks{};
  callbacks.begin_request = [](mg_connection* connection) {
    static_cast<Bridge*>(mg_get_request_info(connection)->user_data)->Serve(Exchange(connection));
    return 1;
  };
  // Requests wait for the port to be known.
  const absl::MutexLock lock(&lanes_mutex_);
  http_ = mg_start(&callbacks, this, settings.data());
  mg_server_port bound{};
  if (http_ != nullptr) mg_get_server_ports(http_, 1, &bound);
  port_ = bound.port;
  return http_ != nullptr;
}

std::string Bridge::Url() const { return absl::StrCat("http://127.0.0.1:", port_, "/#", secret_); }

absl::Status Bridge::CheckSender(const Exchange& exchange, bool is_call) const {
  // Any other name may be one that a site has pointed at this machine.
  const std::string host = exchange.Header("Host");
  if (host != absl::StrCat("127.0.0.1:", port_) && host != absl::StrCat("localhost:", port_))
    return absl::PermissionDeniedError("the Host is not this studio's");
  if (!is_call) return absl::OkStatus();
  if (exchange.Method() != "POST" || exchange.Header("Origin") != "http://" + host)
    return absl::PermissionDeniedError("calls must be posted by the studio's own page");
  const std::string secret = exchange.Header("X-Studio-Secret");
  if (secret.size() == secret_.size() &&
      CRYPTO_memcmp(secret.data(), secret_.data(), secret.size()) == 0) {
    return absl::OkStatus();
  }
  return absl::PermissionDeniedError("open the address that `gasworks studio` printed");
}

void Bridge::Serve(const Exchange& exchange) {
  { const absl::MutexLock listening(&lanes_mutex_); }
  const std::string path = exchange.Path();
  absl::string_view action = path;
  const bool is_call = absl::ConsumePrefix(&action, "/api/");
  if (const absl::Status refusal = CheckSender(exchange, is_call); !refusal.ok())
    return exchange.Answer(403, kJson, ErrorJson(refusal));
  is_call ? Call(std::string(action), exchange) : SendPageFile(path, exchange);
}

void Bridge::Call(const std::string& action, const Exchange& exchange) {
  const absl::StatusOr<std::string> body = exchange.ReadBody();
  if (!body.ok()) return exchange.Answer(400, kJson, ErrorJson(body.status()));
  std::stop_source stop;
  const std::stop_callback on_close(closing_.get_token(), [&] { stop.request_stop(); });
  if (action == "Download") return SendExport(PresentClient(), *body, stop, exchange);

  const std::string lane = exchange.Header("X-Studio-Lane");
  Enter(lane, stop);
  // The page does the retrying, so that it can show that the server is away.
  const absl::StatusOr<std::string> reply =
      Perform(PresentClient(), action, *body, {.attempts = 1, .stop = stop.get_token()});
  Leave(lane, stop);
  exchange.Answer(200, kJson, reply.ok() ? *reply : ErrorJson(reply.status()));
  if (absl::IsUnavailable(reply.status())) PresentClient(/*failed=*/true);
}

Client Bridge::PresentClient(bool failed) {
  const absl::MutexLock lock(&client_mutex_);
  if (failed && options_.restart_server && !closing_.stop_requested() &&
      absl::IsUnavailable(client_.GetServerInfo({.attempts = 1}).status())) {
    client_ = options_.restart_server().value_or(client_);
  }
  return client_;
}

void Bridge::Enter(const std::string& lane, const std::stop_source& call) {
  if (lane.empty()) return;
  const absl::MutexLock lock(&lanes_mutex_);
  std::exchange(lanes_[lane], call).request_stop();
}

void Bridge::Leave(const std::string& lane, const std::stop_source& call) {
  const absl::MutexLock lock(&lanes_mutex_);
  if (const auto last = lanes_.find(lane); last != lanes_.end() && last->second == call)
    lanes_.erase(last);
}

}  // namespace studio
}  // namespace gasworks
