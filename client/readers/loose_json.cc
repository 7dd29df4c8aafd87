#include "client/readers/loose_json.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"

namespace gasworks {
namespace {

bool StartsComment(absl::string_view text) {
  return absl::StartsWith(text, "//") || absl::StartsWith(text, "/*");
}

// The length of the comment, string or bare word that `text` starts with, or else 1.
size_t TokenLength(absl::string_view text, bool is_key) {
  const auto through = [&](size_t found, size_t length) {
    return found == absl::string_view::npos ? text.size() : found + length;
  };
  if (absl::StartsWith(text, "//")) return through(text.find('\n'), 0);
  if (absl::StartsWith(text, "/*")) return through(text.find("*/", 2), 2);
  if (absl::ascii_isspace(text[0]) || absl::StrContains("{}[]:,", text[0])) return 1;
  size_t end = 1;
  if (text[0] == '"') {
    while (end < text.size() && text[end] != '"' && text[end] != '\n')
      end += text[end] == '\\' ? 2 : 1;
    return std::min(end + 1, text.size());
  }
  const absl::string_view enders = is_key ? ":,}]\n" : ",}]\n";
  while (end < text.size() && !absl::StrContains(enders, text[end]) &&
         !StartsComment(text.substr(end)))
    ++end;
  return absl::StripTrailingAsciiWhitespace(text.substr(0, end)).size();
}

}  // namespace

std::string TightenJson(const std::string& loose) {
  std::string tight;
  std::string open;       // The brackets around this place.
  char last = '[';        // The last token's first character, with '"' for any value.
  bool new_line = false;  // Since that token.
  for (absl::string_view rest = loose; !rest.empty();) {
    const absl::string_view token =
        rest.substr(0, TokenLength(rest, open.ends_with('{') && last != ':'));
    rest.remove_prefix(token.size());
    const char first = token[0];
    if (absl::ascii_isspace(first) || StartsComment(token)) {
      new_line = new_line || absl::StrContains(token, '\n');
      // RapidJSON takes comments only in some places, so only their line ends are kept.
      tight += " " + std::string(std::ranges::count(token, '\n'), '\n');
      continue;
    }
    const bool closes = first == '}' || first == ']';
    const bool punctuation = closes || first == ':' || first == ',';
    if (!punctuation && new_line && (last == '"' || last == '}' || last == ']')) tight += ',';
    const bool opens = first == '{' || first == '[';
    if (opens) open += first;
    if (closes && !open.empty()) open.pop_back();
    if (opens || punctuation || first == '"' || token == "null") {
      tight.append(token.data(), token.size());
    } else {
      tight +=
          '"' + absl::StrReplaceAll(token, {{"\\", "\\\\"}, {"\"", "\\\""}, {"\t", " "}}) + '"';
    }
    last = opens || punctuation ? first : '"';
    new_line = false;
  }
  return tight;
}

}  // namespace gasworks
