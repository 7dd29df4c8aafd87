#include "client/readers/user_file.h"

#include <re2/re2.h>

#include <map>
#include <optional>

#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "absl/strings/substitute.h"
#include "proto/reflection/json.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

// Walks the chunks itself: libpng would have to decode the pixels to reach text that an editor has
// moved behind them, and refuses chunks as large as a recipe with pictures in it.
std::optional<std::string> RecipeInPng(const std::string& bytes) {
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
  return std::nullopt;
}

struct OtherKind {
  const char* start;      // A pattern for the file's first bytes.
  const char* extension;  // Or one for the end of its name.
  const char* what;
  const char* advice;  // "$0" is the file.
};

constexpr OtherKind kOtherKinds[] = {
    {"Gasworks session\n", "gasworks", "a saved session, not a recipe",
     "open it with `gasworks session restore $0`"},
    {R"(\x89PNG|\xFF\xD8\xFF|RIFF....WEBP|II[*+]\x00|MM\x00[*+]|GIF8|....ftyp)", "bmp|tga|exr|psd",
     "a picture that holds no recipe",
     "take its colours with `gasworks render --colors-from $0`, or its clouds with --clouds-from"},
    {R"(GIMP Palette|JASC-PAL|#?[[:xdigit:]]{6}\s+#?[[:xdigit:]]{6}\b)", "gpl|hex|pal",
     "a palette, which holds no recipe", "use `gasworks render --colors-from $0`"},
    // A workbook, or three lines that start with two numbers.
    {R"(PK\x03\x04|[^{]*(\n[ \t]*[-+]?\d[-+\d.e]*[ \t,;]+[-+]?\d[^\n]*){3})",
     "csv|tsv|dat|xlsx?|ods", "a table, not a recipe", "use `gasworks render --winds-from $0`"},
};

// As a shell needs it written.
std::string ShellWord(const std::string& text) {
  if (RE2::FullMatch(text, R"([\w./@+-]+)")) return text;
  return "'" + absl::StrReplaceAll(OneLine(text), {{"'", R"('\'')"}}) + "'";
}

}  // namespace

absl::StatusOr<std::string> ReadUserFile(const std::string& path) {
  static std::map<std::string, std::string> already_read;
  if (already_read.contains(path)) return already_read[path];
  ASSIGN_OR_RETURN(std::string bytes, ReadFile(path));
  return already_read[path] = std::move(bytes);
}

absl::StatusOr<std::string> RecipeText(const std::string& name, const std::string& bytes) {
  if (bytes.starts_with("\x89PNG")) {
    if (std::optional<std::string> recipe = RecipeInPng(bytes)) return *std::move(recipe);
  }
  absl::StatusOr<std::string> text = DecodeText(bytes);
  // A recipe may have any name.
  const bool like_json = text.ok() && RE2::PartialMatch(*text, R"(^\s*[{/])");
  for (const OtherKind& kind : kOtherKinds) {
    if (RE2::PartialMatch(bytes, RE2(absl::StrCat("(?s)^(", kind.start, ")"), RE2::Latin1)) ||
        (!like_json && RE2::PartialMatch(name, absl::StrCat(R"((?i)\.()", kind.extension, ")$")))) {
      return Invalid("this is ", kind.what, "; ", absl::Substitute(kind.advice, ShellWord(name)));
    }
  }
  return text;
}

}  // namespace gasworks
