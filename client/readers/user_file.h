#pragma once

#include <string>

#include "proto/support/text_file.h"

namespace gasworks {

// Reads each file only once, as a pipe has nothing more to give to the second seed of a batch.
absl::StatusOr<std::string> ReadUserFile(const std::string& path);

bool IsPng(const std::string& bytes);

// The JSON in a PNG that Gasworks drew.
absl::StatusOr<std::string> RecipeInPng(const std::string& bytes);

}  // namespace gasworks
