#include "server/gpu/uniform_declarations.h"

#include <map>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace gasworks::gpu {

std::vector<UniformDeclaration> FindUniformDeclarations(absl::string_view glsl) {
  std::vector<UniformDeclaration> found;
  std::map<absl::string_view, absl::string_view> constants;
  const std::vector<absl::string_view> lines = absl::StrSplit(glsl, '\n');
  for (size_t line = 0; line < lines.size(); ++line) {
    const std::vector<absl::string_view> words =
        absl::StrSplit(lines[line].substr(0, lines[line].find(';')), ' ');
    if (words.size() == 5 && words[0] == "const" && words[1] == "int")
      constants[words[2]] = words[4];
    if (words.size() < 3 || words[0] != "uniform") continue;

    const absl::string_view declarator(words[2].data(), words.back().end() - words[2].begin());
    const absl::string_view name = declarator.substr(0, declarator.find('['));
    const absl::string_view brackets = declarator.substr(name.size());
    found.push_back({line, std::string(words[1]), std::string(name), std::string(brackets)});
    absl::string_view inside = absl::StripSuffix(absl::StripPrefix(brackets, "["), "]");
    if (constants.contains(inside)) inside = constants[inside];
    if (int length = 0; absl::SimpleAtoi(inside, &length)) found.back().length = length;
  }
  return found;
}

}  // namespace gasworks::gpu
