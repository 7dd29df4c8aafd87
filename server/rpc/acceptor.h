#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <stop_token>
#include <string>
#include <thread>
#include <vector>

#include "absl/time/time.h"
#include "server/rpc/listener.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// Accepts connections on a thread of its own. It replaces gRPC's accept loop, which has no limit
// and stops for good the first time that the process is out of file descriptors.
//
// At the limit, a new connection takes the place of the one that has been idle longest. If none is
// idle, it waits in the kernel's backlog.
class Acceptor {
 public:
  struct Options {
    // Lowered to half of the process's limit on open files, which leaves the rest for files.
    uint32_t max_connections;
    // Takes over a connected socket, and closes it when it is done.
    std::function<void(int socket)> serve;
    // The clients that have a call under way, each ending in ":PORT". They are never idle.
    std::function<std::vector<std::string>()> busy_peers;
    // How long a connection must have been silent to count as idle.
    absl::Duration idle_after = absl::Seconds(1);
  };

  Acceptor(std::unique_ptr<Listener> listener, Options options, Metrics& metrics);

 private:
  struct Connection {
    // Tells the socket from a later one that is given the same descriptor.
    ino_t inode;
    uint16_t peer_port;
    absl::Time accepted;
  };

  void Run(const std::stop_token& stop);
  // These return false if the connection has to wait.
  bool Accept(int listening_socket);
  bool MakeRoom();
  bool CloseLongestIdle();
  void ForgetClosed();
  void Warn(const std::string& message);

  const std::unique_ptr<Listener> listener_;
  const Options options_;
  const size_t limit_;
  Metrics& metrics_;
  // Used only by the thread.
  std::map<int, Connection> connections_;  // By descriptor.
  absl::Time last_warning_ = absl::InfinitePast();
  std::jthread thread_;
};

// Raises the process's soft limit on open files to its hard limit.
void RaiseOpenFileLimit();

}  // namespace gasworks
