#include "server/rpc/tls.h"

#include <grpc/grpc.h>
#include <grpc/grpc_security.h>
#include <grpcpp/security/server_credentials.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"

namespace gasworks {
namespace {

template <typename Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

// Otherwise OpenSSL would ask the terminal.
int NoPassword(char* /*buffer*/, int /*size*/, int /*writing*/, void* /*data*/) { return -1; }

template <typename Object>
Owned<Object> ParsePem(const std::string& text,
                       Object* (*read)(BIO*, Object**, pem_password_cb*, void*),
                       void (*free)(Object*)) {
  const Owned<BIO> input(BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_vfree);
  Owned<Object> object(read(input.get(), nullptr, NoPassword, nullptr), free);
  ERR_clear_error();
  return object;
}

absl::Status NoCertificate(const char* flag, const std::string& path) {
  return Invalid(flag, " ", Quoted(path), " holds no certificate in PEM form");
}

}  // namespace

// gRPC's C API can ask for new certificates before each handshake, and its C++ API does not expose
// that.
class Certificates::ReloadingCredentials final : public grpc::ServerCredentials {
 public:
  explicit ReloadingCredentials(Certificates& certificates) : certificates_(certificates) {}

  void SetAuthMetadataProcessor(const std::shared_ptr<grpc::AuthMetadataProcessor>&) override {}

 private:
  int AddPortToServer(const std::string& address, grpc_server* server) override {
    const auto client_certificate =
        certificates_.files_.client_ca.empty()
            ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY;
    const Owned<grpc_server_credentials> credentials(
        grpc_ssl_server_credentials_create_with_options(
            grpc_ssl_server_credentials_create_options_using_config_fetcher(client_certificate,
                                                                            Fetch, &certificates_)),
        grpc_server_credentials_release);
    return grpc_server_add_http2_port(server, address.c_str(), credentials.get());
  }

  static grpc_ssl_certificate_config_reload_status Fetch(
      void* argument, grpc_ssl_server_certificate_config** config) {
    Certificates& certificates = *static_cast<Certificates*>(argument);
    const absl::MutexLock lock(&certificates.mutex_);
    if (!certificates.pending_) return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_UNCHANGED;
    const Pem& pem = *certificates.pending_;
    const grpc_ssl_pem_key_cert_pair pair{pem.key.c_str(), pem.cert.c_str()};
    // gRPC aborts without authorities here, even if it never asks for a client's certificate.
    const std::string& authorities = pem.client_ca.empty() ? pem.cert : pem.client_ca;
    *config = grpc_ssl_server_certificate_config_create(authorities.c_str(), &pair, 1);
    certificates.pending_.reset();
    return GRPC_SSL_CERTIFICATE_CONFIG_RELOAD_NEW;
  }

  Certificates& certificates_;
};

absl::Status Certificates::Reload() {
  if (files_.cert.empty() && files_.key.empty() && files_.client_ca.empty())
    return absl::OkStatus();
  if (files_.cert.empty() || files_.key.empty())
    return Invalid("TLS needs --tls-cert and --tls-key");

  // The files are checked here, because gRPC would not say what is wrong with them.
  Pem pem;
  ASSIGN_OR_RETURN(pem.cert, ReadTextFile(files_.cert));
  ASSIGN_OR_RETURN(pem.key, ReadTextFile(files_.key));
  const Owned<X509> certificate = ParsePem(pem.cert, PEM_read_bio_X509, X509_free);
  const Owned<EVP_PKEY> key = ParsePem(pem.key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!certificate) return NoCertificate("--tls-cert", files_.cert);
  if (!key)
    return Invalid("--tls-key ", Quoted(files_.key), " holds no unencrypted key in PEM form");
  if (X509_check_private_key(certificate.get(), key.get()) != 1)
    return Invalid("--tls-key is not the key of the first certificate in --tls-cert");
  if (!files_.client_ca.empty()) {
    ASSIGN_OR_RETURN(pem.client_ca, ReadTextFile(files_.client_ca));
    if (!ParsePem(pem.client_ca, PEM_read_bio_X509, X509_free))
      return NoCertificate("--tls-client-ca", files_.client_ca);
  }
  const absl::MutexLock lock(&mutex_);
  pending_ = std::move(pem);
  return absl::OkStatus();
}

std::shared_ptr<grpc::ServerCredentials> Certificates::Credentials() {
  if (files_.cert.empty()) return grpc::InsecureServerCredentials();
  return std::make_shared<ReloadingCredentials>(*this);
}

}  // namespace gasworks
