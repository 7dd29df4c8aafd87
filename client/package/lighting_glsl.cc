#include "client/package/lighting_glsl.h"

#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace gasworks {

std::map<std::string, std::string> EmbeddedLighting();

namespace packaging {
namespace {

// Takes each file out of `unused` as it is pasted, so that none is pasted twice.
std::string WithIncludes(const std::string& path, std::map<std::string, std::string>& unused) {
  const auto file = unused.extract(path);
  if (file.empty()) return "";
  std::string text;
  for (absl::string_view line : absl::StrSplit(file.mapped(), '\n')) {
    if (absl::ConsumePrefix(&line, "#include \"")) {
      text += WithIncludes(std::string(line.substr(0, line.find('"'))), unused);
    } else {
      absl::StrAppend(&text, line, "\n");
    }
  }
  return text;
}

}  // namespace

const std::string& LightingGlsl() {
  static const std::string kText = [] {
    std::map<std::string, std::string> files = EmbeddedLighting();
    return WithIncludes("view/lighting.glsl", files);
  }();
  return kText;
}

std::map<std::string, double> LightingConstants() {
  std::map<std::string, double> constants;
  for (absl::string_view line : absl::StrSplit(LightingGlsl(), '\n')) {
    if (!absl::ConsumePrefix(&line, "const ")) continue;
    // The type, the name and the value.
    const std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" =;"), absl::SkipEmpty());
    if (double value = 0; words.size() > 2 && absl::SimpleAtod(words[2], &value))
      constants[words[1]] = value;
  }
  return constants;
}

}  // namespace packaging
}  // namespace gasworks
