#include "server/rpc/listener.h"

#include <netdb.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <set>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/numbers.h"
#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

constexpr int kSocketType = SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC;

// A socket file that a crashed server left behind.
bool IsStaleSocket(const sockaddr_un& name) {
  std::error_code error;
  if (!std::filesystem::is_socket(name.sun_path, error)) return false;
  const int probe = socket(AF_UNIX, kSocketType, 0);
  const absl::Cleanup cleanup = [probe] { close(probe); };
  return connect(probe, reinterpret_cast<const sockaddr*>(&name), sizeof name) != 0 &&
         errno == ECONNREFUSED;
}

// IPv4 and IPv6 addresses keep their port in the same place.
in_port_t& PortIn(void* name) { return static_cast<sockaddr_in*>(name)->sin_port; }

}  // namespace

absl::StatusOr<std::unique_ptr<Listener>> Listener::Open(const std::string& address) {
  std::unique_ptr<Listener> listener(new Listener(address));
  absl::string_view path = address;
  RETURN_IF_ERROR(absl::ConsumePrefix(&path, "unix:") ? listener->OpenUnix(std::string(path))
                                                      : listener->OpenTcp());
  return listener;
}

Listener::~Listener() {
  if (!unix_path_.empty()) unlink(unix_path_.c_str());
  for (const int socket : sockets_) close(socket);
}

absl::Status Listener::OpenUnix(const std::string& path) {
  sockaddr_un name{.sun_family = AF_UNIX};
  if (path.empty() || path.size() >= sizeof name.sun_path)
    return Failure(absl::StrCat("the path must have 1 to ", sizeof name.sun_path - 1, " bytes"));
  path.copy(name.sun_path, path.size());
  if (IsStaleSocket(name)) unlink(path.c_str());
  if (const int error = AddSocket(&name, sizeof name)) return Failure(std::strerror(error));
  unix_path_ = path;
  return absl::OkStatus();
}

absl::Status Listener::OpenTcp() {
  const size_t colon = address_.rfind(':');
  uint32_t port = 0;
  if (colon == std::string::npos || !absl::SimpleAtoi(address_.substr(colon + 1), &port) ||
      port > UINT16_MAX) {
    return Invalid("--listen is ", Quoted(address_), "; it must be HOST:PORT or unix:PATH");
  }
  const std::string written = address_.substr(0, colon);
  const std::string host(absl::StripSuffix(absl::StripPrefix(written, "["), "]"));
  // As in gRPC, either wildcard means every address of both families.
  const bool wildcard = host == "0.0.0.0" || host == "::";
  const addrinfo hints{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error = getaddrinfo(wildcard ? nullptr : host.c_str(), "0", &hints, &found))
    return Failure(gai_strerror(error));
  const absl::Cleanup cleanup = [found] { freeaddrinfo(found); };

  // An address of a family that this machine lacks is no failure, so long as another works.
  int error = 0;
  std::set<std::string> seen;
  for (const addrinfo* name = found; name != nullptr; name = name->ai_next) {
    if (!seen.emplace(reinterpret_cast<const char*>(name->ai_addr), name->ai_addrlen).second)
      continue;
    PortIn(name->ai_addr) = htons(port);
    error = AddSocket(name->ai_addr, name->ai_addrlen);
    if (error == EADDRINUSE) return Failure(std::strerror(error));
    if (error != 0) continue;
    socklen_t size = name->ai_addrlen;
    getsockname(sockets_.back(), name->ai_addr, &size);
    port = ntohs(PortIn(name->ai_addr));
  }
  if (sockets_.empty()) return Failure(std::strerror(error));
  address_ = absl::StrCat(written, ":", port);
  return absl::OkStatus();
}

int Listener::AddSocket(const void* name, size_t size) {
  const auto* address = static_cast<const sockaddr*>(name);
  const int socket = ::socket(address->sa_family, kSocketType, 0);
  if (socket < 0) return errno;
  const int on = 1;
  setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
  if (address->sa_family == AF_INET6) setsockopt(socket, IPPROTO_IPV6, IPV6_V6ONLY, &on, sizeof on);
  if (bind(socket, address, size) != 0 || listen(socket, SOMAXCONN) != 0) {
    const int error = errno;
    close(socket);
    return error;
  }
  sockets_.push_back(socket);
  return 0;
}

absl::Status Listener::Failure(absl::string_view cause) const {
  return absl::UnavailableError(absl::StrCat("cannot listen on ", Quoted(address_), ": ", cause,
                                             "; choose another --listen"));
}

}  // namespace gasworks
