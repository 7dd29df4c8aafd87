#include "server/rpc/acceptor.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>

#include <algorithm>
#include <cstring>
#include <set>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/time/clock.h"
#include "server/telemetry/log.h"

namespace gasworks {
namespace {

constexpr int kRecountMs = 1000;
constexpr absl::Duration kAcceptRetryDelay = absl::Milliseconds(50);
constexpr absl::Duration kWarningInterval = absl::Minutes(1);

size_t ConnectionLimit(uint32_t wanted) {
  rlimit files{};
  getrlimit(RLIMIT_NOFILE, &files);
  if (wanted <= files.rlim_cur / 2) return wanted;
  Log(Severity::kWarning, absl::StrCat("accepting ", files.rlim_cur / 2,
                                       " connections and not the --max-connections of ", wanted,
                                       ", as the limit on open files is ", files.rlim_cur));
  return files.rlim_cur / 2;
}

// 0 if the descriptor is not an open socket.
ino_t SocketInode(int descriptor) {
  struct stat status {};
  return fstat(descriptor, &status) == 0 && S_ISSOCK(status.st_mode) ? status.st_ino : 0;
}

// Zero for a Unix socket, about which the kernel does not say.
absl::Duration TimeSinceLastData(int socket) {
  tcp_info info{};
  socklen_t size = sizeof info;
  if (getsockopt(socket, IPPROTO_TCP, TCP_INFO, &info, &size) != 0) return absl::ZeroDuration();
  return absl::Milliseconds(std::min(info.tcpi_last_data_recv, info.tcpi_last_data_sent));
}

std::set<uint32_t> PortsOf(const std::vector<std::string>& peers) {
  std::set<uint32_t> ports;
  for (const std::string& peer : peers) {
    if (uint32_t port = 0; absl::SimpleAtoi(peer.substr(peer.rfind(':') + 1), &port))
      ports.insert(port);
  }
  return ports;
}

}  // namespace

void RaiseOpenFileLimit() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

Acceptor::Acceptor(std::unique_ptr<Listener> listener, Options options, Metrics& metrics)
    : listener_(std::move(listener)),
      options_(std::move(options)),
      limit_(ConnectionLimit(options_.max_connections)),
      metrics_(metrics),
      thread_(std::bind_front(&Acceptor::Run, this)) {
  metrics_.connection_limit.Set(static_cast<double>(limit_));
}

void Acceptor::Run(const std::stop_token& stop) {
  std::vector<pollfd> events;
  for (const int socket : listener_->Sockets()) events.push_back({.fd = socket, .events = POLLIN});
  const std::stop_callback wake_poll(stop, [this] {
    for (const int socket : listener_->Sockets()) shutdown(socket, SHUT_RDWR);
  });
  for (absl::Time counted = absl::Now(); !stop.stop_requested();) {
    poll(events.data(), events.size(), kRecountMs);
    for (const pollfd& event : events) {
      if (event.revents == POLLIN && !Accept(event.fd)) absl::SleepFor(kAcceptRetryDelay);
    }
    if (absl::AbsDuration(absl::Now() - counted) >= absl::Milliseconds(kRecountMs)) {
      ForgetClosed();
      counted = absl::Now();
    }
  }
}

bool Acceptor::Accept(int listening_socket) {
  if (!MakeRoom()) return false;
  sockaddr_in6 peer{};  // Large enough for either family, whose ports are in the same place.
  socklen_t size = sizeof peer;
  const int socket = accept4(listening_socket, reinterpret_cast<sockaddr*>(&peer), &size,
                             SOCK_NONBLOCK | SOCK_CLOEXEC);
  if (socket < 0) {
    const int error = errno;
    if (error != EMFILE && error != ENFILE && error != ENOBUFS && error != ENOMEM) return true;
    Warn(absl::StrCat("cannot accept a connection for now: ", std::strerror(error)));
    ForgetClosed();
    CloseLongestIdle();
    return false;
  }
  const int on = 1;
  setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
  connections_[socket] = {SocketInode(socket), ntohs(peer.sin6_port), absl::Now()};
  options_.serve(socket);
  return true;
}

bool Acceptor::MakeRoom() {
  if (connections_.size() >= limit_) ForgetClosed();
  if (connections_.size() < limit_) return true;
  Warn(absl::StrCat("at the limit of ", limit_,
                    " connections (--max-connections); closing idle ones to accept new ones"));
  return CloseLongestIdle();
}

bool Acceptor::CloseLongestIdle() {
  // A port alone may match two clients, which at worst keeps an idle connection open.
  const std::set<uint32_t> busy = PortsOf(options_.busy_peers());
  const absl::Time now = absl::Now();
  int idlest = -1;
  absl::Duration longest = options_.idle_after;
  for (const auto& [socket, connection] : connections_) {
    const absl::Duration idle = std::min(now - connection.accepted, TimeSinceLastData(socket));
    if (idle < longest || busy.contains(connection.peer_port)) continue;
    idlest = socket;
    longest = idle;
  }
  if (idlest < 0) return false;
  // The socket's owner sees the end of the stream, and closes the descriptor.
  if (SocketInode(idlest) == connections_[idlest].inode) shutdown(idlest, SHUT_RDWR);
  connections_.erase(idlest);
  return true;
}

// gRPC does not say when it closes a socket.
void Acceptor::ForgetClosed() {
  std::erase_if(connections_,
                [](const auto& entry) { return SocketInode(entry.first) != entry.second.inode; });
  metrics_.connections.Set(static_cast<double>(connections_.size()));
}

void Acceptor::Warn(const std::string& message) {
  if (absl::Now() - last_warning_ < kWarningInterval) return;
  last_warning_ = absl::Now();
  Log(Severity::kWarning, message);
}

}  // namespace gasworks
