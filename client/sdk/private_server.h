#pragma once

#include <sys/types.h>

#include <filesystem>
#include <memory>

#include "absl/status/statusor.h"

namespace gasworks {

// A gasworksd for this process alone. It is reached over a Unix socket pair, which has no name for
// anyone else to connect to, and it ends when that closes, even if this process is killed.
class PrivateServer {
 public:
  // Returns once the server is ready, or with the reason that it printed for failing.
  static absl::StatusOr<std::unique_ptr<PrivateServer>> Start(
      const std::filesystem::path& gasworksd, const std::filesystem::path& state_dir);

  PrivateServer(const PrivateServer&) = delete;
  PrivateServer& operator=(const PrivateServer&) = delete;
  ~PrivateServer();

  // Hands over this end of the connection. Call once.
  int TakeSocket();

 private:
  PrivateServer() = default;

  pid_t process_ = -1;
  int socket_ = -1;
};

}  // namespace gasworks
