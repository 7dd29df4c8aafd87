#pragma once

#include <optional>
#include <string>

#include "absl/strings/string_view.h"

namespace gasworks {

// Where a call stands in its caller's trace, in lower-case hexadecimal.
struct TraceContext {
  std::string trace_id;
  std::string parent_id;
};

// Reads a W3C `traceparent` header. Unset if it is malformed, which the standard says to ignore.
std::optional<TraceContext> ParseTraceparent(absl::string_view header);

}  // namespace gasworks
