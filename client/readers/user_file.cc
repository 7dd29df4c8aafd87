#include "client/readers/user_file.h"

#include <map>

#include "absl/strings/strip.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"

namespace gasworks {

absl::StatusOr<std::string> ReadUserFile(const std::string& path) {
  static std::map<std::string, std::string> already_read;
  if (already_read.contains(path)) return already_read[path];
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return already_read[path] = std::move(bytes);
}

bool IsPng(const std::string& bytes) { return bytes.starts_with("\x89PNG"); }

// Walks the chunks itself: libpng would have to decode the pixels to reach text that an editor has
// moved behind them, and refuses chunks as large as a recipe with pictures in it.
absl::StatusOr<std::string> RecipeInPng(const std::string& bytes) {
  constexpr size_t kSignature = 8;
  constexpr size_t kLengthTypeAndCrc = 12;
  const std::string keyword = kRecipeKeyword + std::string(1, '\0');
  for (size_t at = kSignature; at + kLengthTypeAndCrc <= bytes.size();) {
    size_t length = 0;
    for (int i = 0; i < 4; ++i) length = length << 8 | static_cast<uint8_t>(bytes[at + i]);
    absl::string_view chunk = absl::string_view(bytes).substr(at + 4, 4 + length);
    if (absl::ConsumePrefix(&chunk, "iTXt" + keyword + std::string(4, '\0')) ||
        absl::ConsumePrefix(&chunk, "tEXt" + keyword)) {
      return std::string(chunk);
    }
    at += length + kLengthTypeAndCrc;
  }
  return Invalid("this PNG holds no recipe; to use its colours, give it to --colors-from");
}

}  // namespace gasworks
