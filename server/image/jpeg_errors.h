#pragma once

#include <array>
#include <cstdio>
#include <stdexcept>
// libjpeg's headers need <cstdio> before them, and this order.
#include <jpeglib.h>
// Message codes.
#include <jerror.h>

namespace gasworks {

struct JpegError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// Makes libjpeg throw JpegError instead of ending the process. A file that stops early is an
// error too, where libjpeg would only warn and fill the rest with grey.
inline jpeg_error_mgr* ThrowingJpegErrors(jpeg_error_mgr& errors) {
  jpeg_std_error(&errors);
  errors.error_exit = [](j_common_ptr jpeg) {
    std::array<char, JMSG_LENGTH_MAX> message{};
    jpeg->err->format_message(jpeg, message.data());
    throw JpegError(message.data());
  };
  errors.emit_message = [](j_common_ptr jpeg, int /*level*/) {
    const int code = jpeg->err->msg_code;
    if (code == JWRN_JPEG_EOF || code == JWRN_HIT_MARKER) jpeg->err->error_exit(jpeg);
  };
  return &errors;
}

}  // namespace gasworks
