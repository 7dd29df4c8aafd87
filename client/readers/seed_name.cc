#include "client/readers/seed_name.h"

#include <re2/re2.h>

#include <string>

#include "absl/strings/ascii.h"
#include "proto/support/checksum.h"

namespace gasworks {

std::optional<uint64_t> SeedOfName(absl::string_view name) {
  static const RE2 kNotAName(R"(\PL*|[-+]?[\d.]+e[-+]?\d+|0x[\da-f]+|true|false)");
  const std::string lower = absl::AsciiStrToLower(absl::StripAsciiWhitespace(name));
  if (RE2::FullMatch(lower, kNotAName)) return std::nullopt;
  return std::stoull(Sha256Hex(lower).substr(0, 16), nullptr, 16);
}

}  // namespace gasworks
