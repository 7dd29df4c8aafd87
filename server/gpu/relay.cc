#include "server/gpu/relay.h"

#include <optional>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "server/gpu/uniform_declarations.h"

namespace gasworks::gpu {
namespace {

// Mesa refuses a program that uses over 128 and drops those that are unused, but crashes near 256.
constexpr int kMostComponents = 200;

// None for what is not relayed: samplers, long arrays, and arrays of unknown length.
std::optional<int> ComponentsOf(const UniformDeclaration& uniform) {
  constexpr int kMostOutputs = 8;
  constexpr int kLongestArray = 9;
  const std::optional<int> elements = uniform.brackets.empty()          ? 1
                                      : uniform.brackets == "[OUTPUTS]" ? kMostOutputs
                                                                        : uniform.length;
  const std::string& type = uniform.type;
  if (!elements || *elements > kLongestArray || absl::StrContains(type, "sampler"))
    return std::nullopt;
  const int width = absl::ascii_isdigit(type.back()) ? type.back() - '0' : 1;
  return *elements * width * (absl::StartsWith(type, "mat") ? width : 1);
}

}  // namespace

void RelayUniforms(std::string& vertex, std::string& fragment) {
  std::vector<std::string> lines = absl::StrSplit(fragment, '\n');
  std::string declarations;
  std::string copies;
  int room = kMostComponents;
  for (const UniformDeclaration& uniform : FindUniformDeclarations(fragment)) {
    const std::optional<int> components = ComponentsOf(uniform);
    if (!components || *components > room) continue;
    room -= *components;
    // The vertex stage has the fragment stage's defines, but not its constants.
    const std::string declarator = uniform.length
                                       ? absl::StrCat(uniform.name, "[", *uniform.length, "]")
                                       : uniform.name + uniform.brackets;
    lines[uniform.line] = absl::StrCat("flat in ", uniform.type, " ", declarator, ";");
    absl::StrAppend(&declarations, "uniform ", uniform.type, " ", kRelayPrefix, declarator,
                    "; flat out ", uniform.type, " ", declarator, ";");
    absl::StrAppend(&copies, uniform.name, " = ", kRelayPrefix, uniform.name, ";");
  }
  fragment = absl::StrJoin(lines, "\n");
  absl::StrReplaceAll({{"void main() {", declarations + "void main() {" + copies}}, &vertex);
}

}  // namespace gasworks::gpu
