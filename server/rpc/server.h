#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "server/session/backend.h"

namespace gasworks {

// The gRPC server, with health and reflection. Destroying it cancels all calls and ends all
// sessions.
class Server {
 public:
  struct Options {
    // "host:port" or "unix:path". Port 0 takes a free one.
    std::string listen = "127.0.0.1:50051";
    // If not negative, a connected socket to serve instead. The server takes it over.
    int socket = -1;
    // Allows an address that other machines can reach.
    bool insecure = false;
    std::string instance = "local";
  };

  static absl::StatusOr<std::unique_ptr<Server>> Start(const Backend& backend,
                                                       const Options& options);

  virtual ~Server() = default;

  // With the port that was really taken.
  virtual std::string Address() const = 0;
};

}  // namespace gasworks
