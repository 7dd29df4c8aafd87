#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

struct mg_connection;

namespace gasworks::studio {

// One HTTP request and its answer.
class Exchange {
 public:
  explicit Exchange(mg_connection* connection) : connection_(connection) {}

  std::string Method() const;
  std::string Path() const;
  // Empty if it is missing.
  std::string Header(const char* name) const;
  absl::StatusOr<std::string> ReadBody() const;

  void Answer(int code, absl::string_view media_type, absl::string_view body) const;
  // For an answer that comes in parts. Send fails once the browser has gone.
  void Begin(absl::string_view media_type) const;
  absl::Status Send(absl::string_view part) const;
  void End() const;

 private:
  void SendHead(int code, absl::string_view media_type, const std::string& projection) const;

  mg_connection* connection_;
};

std::string JsonString(absl::string_view text);
// {"error": {"code": "NOT_FOUND", "message": "..."}}
std::string ErrorJson(const absl::Status& status);

}  // namespace gasworks::studio
