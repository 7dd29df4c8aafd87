#include "client/studio/exchange.h"

#include <civetweb.h>
#include <google/protobuf/wrappers.pb.h>

#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::studio {
namespace {

// The page may load nothing but its own files and the pictures that it is sent, and no other site
// may frame it or read from it.
constexpr char kSafeguards[] =
    "Content-Security-Policy: default-src 'self'; img-src 'self' blob: data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "X-Content-Type-Options: nosniff\r\n"
    "Cache-Control: no-store\r\n";

}  // namespace

std::string Exchange::Method() const { return mg_get_request_info(connection_)->request_method; }

std::string Exchange::Path() const {
  const char* path = mg_get_request_info(connection_)->local_uri;
  return path == nullptr ? "" : path;
}

std::string Exchange::Header(const char* name) const {
  const char* value = mg_get_header(connection_, name);
  return value == nullptr ? "" : value;
}

absl::StatusOr<std::string> Exchange::ReadBody() const {
  // More than any server takes in one request, even as base64.
  constexpr int64_t kLargest = 140 << 20;
  const int64_t size = mg_get_request_info(connection_)->content_length;
  if (size < 0) return Invalid("the request needs a Content-Length");
  if (size > kLargest) return Invalid("it is larger than ", kLargest >> 20, " MiB");
  std::string body(size, '\0');
  for (size_t done = 0; done < body.size();) {
    const int count = mg_read(connection_, &body[done], body.size() - done);
    if (count <= 0) return Invalid("the request was cut short");
    done += count;
  }
  return body;
}

void Exchange::SendHead(int code, absl::string_view media_type,
                        const std::string& projection) const {
  const std::string head =
      absl::StrCat("HTTP/1.1 ", code, " ", mg_get_response_code_text(connection_, code),
                   "\r\nContent-Type: ", media_type, "\r\n", projection,
                   "\r\nConnection: close\r\n", kSafeguards, "\r\n");
  mg_write(connection_, head.data(), head.size());
}

void Exchange::Answer(int code, absl::string_view media_type, absl::string_view body) const {
  SendHead(code, media_type, absl::StrCat("Content-Length: ", body.size()));
  mg_write(connection_, body.data(), body.size());
}

void Exchange::Begin(absl::string_view media_type) const {
  SendHead(200, media_type, "Transfer-Encoding: chunked");
}

absl::Status Exchange::Send(absl::string_view part) const {
  if (part.empty() || mg_send_chunk(connection_, part.data(), part.size()) > 0)
    return absl::OkStatus();
  return absl::CancelledError("the browser has gone");
}

void Exchange::End() const { mg_send_chunk(connection_, "", 0); }

std::string JsonString(absl::string_view text) {
  google::protobuf::StringValue value;
  value.set_value(IsUtf8(text) ? std::string(text) : OneLine(text));
  return ToJson(value);
}

std::string ErrorJson(const absl::Status& status) {
  return absl::StrCat(R"({"error":{"code":")", absl::StatusCodeToString(status.code()),
                      R"(","message":)", JsonString(status.message()), "}}");
}

}  // namespace gasworks::studio
