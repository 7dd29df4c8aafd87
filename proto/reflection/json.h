#pragma once

#include <google/protobuf/message.h>

#include <string>

namespace gasworks {

// The newest recipe format that this build reads, and the one that it writes.
inline constexpr uint32_t kRecipeVersion = 1;

// The keyword of the PNG text chunk that holds a picture's resolved recipe as JSON.
inline constexpr char kRecipeKeyword[] = "gasworks:recipe";

struct JsonStyle {
  bool indent = false;
  // Prints zeros and empty lists too, so that scripts always find a key.
  bool zeros = false;
};

// Protobuf's JSON form, with the field names of the .proto files.
std::string ToJson(const google::protobuf::Message& message, JsonStyle style = {});

}  // namespace gasworks
