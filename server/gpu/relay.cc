#include "server/gpu/relay.h"

#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"

namespace gasworks::gpu {
namespace {

// Not a sampler, and no array of ten or more, or of a size that only the fragment stage knows.
bool IsSmall(absl::string_view type, absl::string_view size) {
  return !absl::StartsWith(type, "sampler") && (size.size() <= 3 || size == "[OUTPUTS]");
}

}  // namespace

void RelayUniforms(std::string& vertex, std::string& fragment) {
  std::string rewritten;
  std::string declarations;
  std::string copies;
  for (const absl::string_view line : absl::StrSplit(fragment, '\n')) {
    const std::vector<absl::string_view> words =
        absl::StrSplit(line.substr(0, line.find(';')), ' ');
    const bool uniform = words.size() == 3 && words[0] == "uniform";
    const absl::string_view name = words.back().substr(0, words.back().find('['));
    if (!uniform || !IsSmall(words[1], words[2].substr(name.size()))) {
      absl::StrAppend(&rewritten, line, "\n");
      continue;
    }
    absl::StrAppend(&rewritten, "flat in ", words[1], " ", words[2], ";\n");
    absl::StrAppend(&declarations, "uniform ", words[1], " ", kRelayPrefix, words[2], "; flat out ",
                    words[1], " ", words[2], ";");
    absl::StrAppend(&copies, name, " = ", kRelayPrefix, name, ";");
  }
  fragment = std::move(rewritten);
  absl::StrReplaceAll({{"void main() {", declarations + "void main() {" + copies}}, &vertex);
}

}  // namespace gasworks::gpu
