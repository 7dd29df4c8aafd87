#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace gasworks {

// A JSON value that knows its line. Numbers stay text, so that 64-bit seeds lose nothing.
struct JsonNode {
  enum class Kind { kNull, kValue, kObject, kArray };

  Kind kind = Kind::kNull;
  int line = 0;
  std::string key;  // Within an object.
  std::string text;
  std::vector<JsonNode> children;
};

// Also takes comments and trailing commas. An error starts with "LINE: ".
absl::StatusOr<JsonNode> ParseJson(const std::string& text);

}  // namespace gasworks
