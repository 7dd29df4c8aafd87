#pragma once

#include <memory>
#include <optional>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/status/status.h"
#include "absl/synchronization/mutex.h"

namespace grpc {
class ServerCredentials;
}

namespace gasworks {

// Paths of PEM files, each the flag of the same name with "--tls-" before it.
struct TlsFiles {
  std::string cert;
  std::string key;
  std::string client_ca;
};

// The server's certificate and key, and the authorities for clients' certificates. Thread-safe.
class Certificates {
 public:
  explicit Certificates(TlsFiles files) : files_(std::move(files)) {}

  // Reads the files for all later handshakes. If one is bad, says why and changes nothing.
  absl::Status Reload();

  // For one server, which this must outlive. Call after Reload. Plain text if no file is named.
  std::shared_ptr<grpc::ServerCredentials> Credentials();

 private:
  class ReloadingCredentials;

  struct Pem {
    std::string cert;
    std::string key;
    std::string client_ca;
  };

  const TlsFiles files_;
  absl::Mutex mutex_;
  // What has been read, until gRPC takes it at its next handshake.
  std::optional<Pem> pending_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
