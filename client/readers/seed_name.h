#pragma once

#include <cstdint>
#include <optional>

#include "absl/strings/string_view.h"

namespace gasworks {

// The seed that a name like "andromeda" stands for: the first 8 bytes, big-endian, of the SHA-256
// of the name with its ASCII letters in lower case. This must never change, as users keep the
// names. Empty for text that was meant as a number, such as "-1" or "1e30".
std::optional<uint64_t> SeedOfName(absl::string_view name);

}  // namespace gasworks
