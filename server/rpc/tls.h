#pragma once

#include <memory>
#include <string>

#include "absl/status/statusor.h"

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

// Plain text if no file is named. The files are checked here, as gRPC does not say what is wrong.
absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> CredentialsFrom(const TlsFiles& files);

}  // namespace gasworks
