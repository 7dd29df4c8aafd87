#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace gasworks {

// The bytes of a file that a user named; "-" is standard input.
absl::StatusOr<std::string> ReadFile(const std::string& path);

// Text in any of the ways that editors and spreadsheets save it, as UTF-8 with '\n' line ends:
// UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else iconv's `code_page`. No-break
// spaces become plain ones and the minus sign '-', as they come along when numbers are pasted.
absl::StatusOr<std::string> DecodeText(const std::string& bytes,
                                       const char* code_page = "WINDOWS-1252");

absl::StatusOr<std::string> ReadTextFile(const std::string& path);

}  // namespace gasworks
