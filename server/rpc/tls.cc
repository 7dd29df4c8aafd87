#include "server/rpc/tls.h"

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

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> CredentialsFrom(const TlsFiles& files) {
  if (files.cert.empty() && files.key.empty() && files.client_ca.empty())
    return grpc::InsecureServerCredentials();
  if (files.cert.empty() || files.key.empty()) return Invalid("TLS needs --tls-cert and --tls-key");

  grpc::SslServerCredentialsOptions options;
  auto& pair = options.pem_key_cert_pairs.emplace_back();
  ASSIGN_OR_RETURN(pair.cert_chain, ReadTextFile(files.cert));
  ASSIGN_OR_RETURN(pair.private_key, ReadTextFile(files.key));
  const Owned<X509> certificate = ParsePem(pair.cert_chain, PEM_read_bio_X509, X509_free);
  const Owned<EVP_PKEY> key = ParsePem(pair.private_key, PEM_read_bio_PrivateKey, EVP_PKEY_free);
  if (!certificate) return NoCertificate("--tls-cert", files.cert);
  if (!key)
    return Invalid("--tls-key ", Quoted(files.key), " holds no unencrypted key in PEM form");
  if (X509_check_private_key(certificate.get(), key.get()) != 1)
    return Invalid("--tls-key is not the key of the first certificate in --tls-cert");

  if (!files.client_ca.empty()) {
    ASSIGN_OR_RETURN(options.pem_root_certs, ReadTextFile(files.client_ca));
    if (!ParsePem(options.pem_root_certs, PEM_read_bio_X509, X509_free))
      return NoCertificate("--tls-client-ca", files.client_ca);
    options.client_certificate_request = GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY;
  }
  return grpc::SslServerCredentials(options);
}

}  // namespace gasworks
