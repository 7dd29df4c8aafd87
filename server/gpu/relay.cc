#include "server/gpu/relay.h"

#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace gasworks::gpu {
namespace {

// Mesa refuses a program that uses over 128 and drops those that are unused, but crashes near 256.
constexpr int kMostComponents = 200;

// More than can be relayed for a sampler, or an array of ten or more.
int ComponentsOf(absl::string_view type, absl::string_view size) {
  constexpr int kMostOutputs = 8;
  if (absl::StartsWith(type, "sampler") || (size.size() > 3 && size != "[OUTPUTS]"))
    return kMostComponents + 1;
  const int elements = size.empty() ? 1 : size.size() == 3 ? size[1] - '0' : kMostOutputs;
  const int width = absl::ascii_isdigit(type.back()) ? type.back() - '0' : 1;
  return elements * width * (absl::StartsWith(type, "mat") ? width : 1);
}

}  // namespace

void RelayUniforms(std::string& vertex, std::string& fragment) {
  std::string rewritten;
  std::string declarations;
  std::string copies;
  int room = kMostComponents;
  for (const absl::string_view line : absl::StrSplit(fragment, '\n')) {
    const std::vector<absl::string_view> words =
        absl::StrSplit(line.substr(0, line.find(';')), ' ');
    const bool uniform = words.size() == 3 && words[0] == "uniform";
    const absl::string_view name = words.back().substr(0, words.back().find('['));
    const int components = uniform ? ComponentsOf(words[1], words[2].substr(name.size())) : 0;
    if (!uniform || components > room) {
      absl::StrAppend(&rewritten, line, "\n");
      continue;
    }
    room -= components;
    absl::StrAppend(&rewritten, "flat in ", words[1], " ", words[2], ";\n");
    absl::StrAppend(&declarations, "uniform ", words[1], " ", kRelayPrefix, words[2], "; flat out ",
                    words[1], " ", words[2], ";");
    absl::StrAppend(&copies, name, " = ", kRelayPrefix, name, ";");
  }
  fragment = std::move(rewritten);
  absl::StrReplaceAll({{"void main() {", declarations + "void main() {" + copies}}, &vertex);
}

}  // namespace gasworks::gpu
