#pragma once

#include <string>

#include "absl/status/statusor.h"

namespace gasworks::cli {

// The bytes of a file that the user named; "-" is standard input. Each is read only once, as
// a pipe has nothing more to give to the second seed of a batch.
absl::StatusOr<std::string> ReadUserFile(const std::string& path);

// Text in any of the ways that editors and spreadsheets save it, as UTF-8 with '\n' line ends:
// UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else Windows-1252. No-break spaces
// become plain ones and the minus sign becomes '-', as they come along when numbers are pasted.
absl::StatusOr<std::string> DecodeText(const std::string& bytes);

bool IsPng(const std::string& bytes);

// The JSON in a PNG that Gasworks drew.
absl::StatusOr<std::string> RecipeInPng(const std::string& bytes);

}  // namespace gasworks::cli
