#include "server/api/trace_context.h"

#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"

namespace gasworks {

std::optional<TraceContext> ParseTraceparent(absl::string_view header) {
  const std::vector<absl::string_view> parts =
      absl::StrSplit(absl::StripAsciiWhitespace(header), absl::MaxSplits('-', 4));
  const auto is_hex = [](absl::string_view part, size_t digits) {
    return part.size() == digits && part.find_first_not_of("0123456789abcdef") == part.npos;
  };
  const auto is_id = [&](absl::string_view part, size_t digits) {
    return is_hex(part, digits) && part.find_first_not_of('0') != part.npos;
  };
  if (parts.size() < 4 || !is_hex(parts[0], 2) || !is_id(parts[1], 32) || !is_id(parts[2], 16) ||
      !is_hex(parts[3], 2)) {
    return std::nullopt;
  }
  // Later versions may add fields.
  if (parts[0] == "ff" || (parts[0] == "00" && parts.size() > 4)) return std::nullopt;
  return TraceContext{std::string(parts[1]), std::string(parts[2])};
}

}  // namespace gasworks
