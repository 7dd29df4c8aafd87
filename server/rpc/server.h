#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/render/backend.h"
#include "server/rpc/tls.h"

namespace gasworks {

// The gRPC server, with health and reflection, and the sessions behind it. Destroying it cancels
// all calls.
class Server {
 public:
  // Every field except `socket` is the flag of the same name.
  struct Options {
    // "host:port" or "unix:path". Port 0 takes a free one.
    std::string listen = "127.0.0.1:50051";
    // If not negative, a connected socket to serve instead, with no TLS or tokens. The server takes
    // it over.
    int socket = -1;
    bool insecure = false;
    TlsFiles tls;
    std::string token_file;
    std::string state_dir;
    std::string database;
    uint32_t database_connections = 8;
    double lease_seconds = 3;
    std::string instance = "local";
    uint32_t max_connections = 4096;
    uint32_t max_queued_calls = 256;
    double queue_seconds = 2;
    double connection_idle_seconds = 300;
    double stall_seconds = 60;
    double drain_seconds = 20;
  };

  // How long Stop may take beyond `drain_seconds`.
  static constexpr Seconds kTimeToStop{8};

  static absl::StatusOr<std::unique_ptr<Server>> Start(const Backend& backend, Options options);

  virtual ~Server() = default;

  // With the port that was really taken.
  virtual std::string Address() const = 0;

  // Has the tokens and certificates read again, in the background. That also happens whenever their
  // files change. Calls with a removed token are cancelled, and a removed name's sessions paused.
  virtual void ReloadCredentials() = 0;

  // Whether an operator has asked for a Drain, and there has been none.
  virtual bool DrainDue() const = 0;
  // Turns health to NOT_SERVING, lets running calls finish, and checkpoints and releases the
  // sessions. From then on it answers only operators.
  virtual void Drain() = 0;
  // The same, and closes every connection.
  virtual void Stop() = 0;
};

}  // namespace gasworks
