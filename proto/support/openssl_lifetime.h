#pragma once

#include <openssl/crypto.h>

namespace gasworks {

// Include this wherever gRPC is left running at exit. OpenSSL would free its state in an exit
// handler, and a handshake on one of gRPC's threads would then crash the process. Only OpenSSL's
// first initialisation can prevent that, so this one comes before main.
inline const bool kOpenSslOutlivesMain = OPENSSL_init_crypto(OPENSSL_INIT_NO_ATEXIT, nullptr) == 1;

}  // namespace gasworks
