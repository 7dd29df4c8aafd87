#include "server/planet/face_names.h"

#include <algorithm>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "proto/support/status.h"

namespace gasworks {
namespace {

struct FaceNaming {
  std::array<const char*, 6> words;  // For +X -X +Y -Y +Z -Z, with | between synonyms.
  bool gives_axes = true;
};

constexpr FaceNaming kFaceNamings[] = {
    {{"+x", "-x", "+y", "-y", "+z", "-z"}},
    {{"x+", "x-", "y+", "y-", "z+", "z-"}},
    {{"px", "nx", "py", "ny", "pz", "nz"}},
    {{"xp", "xn|xm", "yp", "yn|ym", "zp", "zn|zm"}},
    {{"posx", "negx", "posy", "negy", "posz", "negz"}},
    {{"positivex", "negativex", "positivey", "negativey", "positivez", "negativez"}},
    {{"plusx", "minusx", "plusy", "minusy", "plusz", "minusz"}},
    {{"right", "left", "top|up", "bot|down", "front|forward", "back|rear"}, false},
    {{"rt", "lf", "up", "dn", "ft", "bk"}, false},
};

constexpr int kUnnamed = -1;
constexpr int kNamedTwice = -2;

// Without the extension, case or separators, but for a hyphen that may be a minus sign.
int CountInName(const std::string& name, absl::string_view words) {
  std::string stem = absl::AsciiStrToLower(name.substr(0, name.rfind('.')));
  const bool signed_word = absl::StrContains(words, '+') || absl::StrContains(words, '-');
  std::erase_if(stem, [&](char c) { return c == '_' || c == ' ' || (c == '-' && !signed_word); });
  int count = 0;
  for (const absl::string_view word : absl::StrSplit(words, '|')) {
    const std::vector<absl::string_view> parts = absl::StrSplit(stem, word);
    count += static_cast<int>(parts.size()) - 1;
  }
  return count;
}

// For each face, the one name that has its word more often than the others do. So what the names
// share, like the "up" in "jupiter", does not count.
std::array<int, 6> NamesOfFaces(const std::array<std::string, 6>& names, const FaceNaming& naming) {
  std::array<int, 6> found{};
  for (size_t face = 0; face < found.size(); ++face) {
    std::array<int, 6> counts{};
    for (size_t i = 0; i < names.size(); ++i) counts[i] = CountInName(names[i], naming.words[face]);
    const auto* most = std::ranges::max_element(counts);
    const int name = static_cast<int>(most - counts.data());
    const bool taken = std::count(found.begin(), found.begin() + face, name) > 0;
    const auto ties = std::ranges::count(counts, *most);
    found[face] = ties == 1 && !taken ? name : kUnnamed;
    if (ties == 2) found[face] = kNamedTwice;
  }
  return found;
}

}  // namespace

absl::StatusOr<FaceOrder> MatchFaceNames(const std::array<std::string, 6>& names) {
  // Fewer may be chance, as with "up" and "rt" inside other words.
  constexpr std::ptrdiff_t kFewestNamed = 4;
  const auto count_named = [](const std::array<int, 6>& found) {
    return std::ranges::count_if(found, [](int name) { return name >= 0; });
  };
  const FaceNaming& naming = *std::ranges::max_element(
      kFaceNamings, {},
      [&](const FaceNaming& one) { return count_named(NamesOfFaces(names, one)); });
  std::array<int, 6> found = NamesOfFaces(names, naming);
  if (count_named(found) < kFewestNamed) return FaceOrder();
  if (const auto* twice = std::ranges::find(found, kNamedTwice); twice != found.end()) {
    return Invalid("two of the pictures are named for the face ",
                   naming.words[twice - found.begin()], "; give each face once");
  }
  const bool certain = naming.gives_axes && count_named(found) == std::ssize(found);
  // The names that are left go to the faces that are left, in order.
  for (int name = 0; name < std::ssize(names); ++name) {
    if (std::ranges::count(found, name) == 0) *std::ranges::find(found, kUnnamed) = name;
  }
  return FaceOrder{found, certain};
}

}  // namespace gasworks
