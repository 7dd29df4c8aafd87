#include "client/package/names.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/strip.h"
#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::packaging {
namespace {

constexpr size_t kLongestName = 200;
constexpr size_t kLongestSlug = 40;

}  // namespace

absl::Status CheckName(const std::string& name) {
  if (name.size() <= kLongestName && OneLine(name) == name) return absl::OkStatus();
  return Invalid("the name is ", Quoted(name), "; it must be one line of UTF-8, of at most ",
                 kLongestName, " bytes");
}

std::string UsualName(const v1::Recipe& recipe) {
  const std::string preset = Slug(recipe.preset().substr(0, recipe.preset().find('@')));
  return absl::StrCat(preset.empty() ? "planet" : preset, "-", recipe.seed());
}

std::string Slug(const std::string& text) {
  std::string slug;
  for (const char c : text) {
    if (absl::ascii_isalnum(c)) {
      slug += absl::ascii_tolower(c);
    } else if (!slug.empty() && slug.back() != '-') {
      slug += '-';
    }
  }
  return std::string(absl::StripSuffix(slug.substr(0, kLongestSlug), "-"));
}

std::string SlugOfName(const std::string& name) {
  std::string slug = Slug(name);
  if (!slug.empty() && name.size() <= kLongestSlug &&
      std::ranges::all_of(name, absl::ascii_isascii)) {
    return slug;
  }
  return absl::StrCat(slug.empty() ? "planet" : slug, "-", Sha256Hex(name).substr(0, 6));
}

std::string JsonString(const std::string& text) {
  return absl::StrCat(
      "\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {"<", "\\u003c"}}), "\"");
}

std::string HtmlText(const std::string& text) {
  return absl::StrReplaceAll(text,
                             {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}});
}

// Braces, = and // belong to a config; # starts a translation's key, ^ a gender, and < rich text.
std::string KspText(const std::string& text) {
  return absl::StrReplaceAll(text, {{"{", "｛"},
                                    {"}", "｝"},
                                    {"=", "＝"},
                                    {"//", "／／"},
                                    {"\\", "＼"},
                                    {"#", "＃"},
                                    {"^", "＾"},
                                    {"<", "＜"}});
}

// A colon separates a body's names, and a slash the parts of its path.
std::string CelestiaString(const std::string& text) {
  return absl::StrCat(
      "\"", absl::StrReplaceAll(text, {{"\\", "\\\\"}, {"\"", "\\\""}, {":", "："}, {"/", "／"}}),
      "\"");
}

}  // namespace gasworks::packaging
