#pragma once

#include <string>

#include "proto/support/text_file.h"

namespace gasworks {

// Reads each file only once, as a pipe has nothing more to give to the second seed of a batch.
absl::StatusOr<std::string> ReadUserFile(const std::string& path);

// The JSON of a recipe file, or of a PNG that Gasworks drew. For a file that belongs elsewhere on
// the command line, such as a photograph, the error gives the command that takes it.
absl::StatusOr<std::string> RecipeText(const std::string& name, const std::string& bytes);

}  // namespace gasworks
