#include "proto/support/text.h"

#include <arpa/inet.h>
#include <google/protobuf/stubs/common.h>

#include <algorithm>
#include <numeric>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace gasworks {
namespace {

constexpr size_t kLongestQuote = 200;

// Levenshtein's distance.
size_t EditDistance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j <= b.size(); ++j) {
      const size_t replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

bool IsUtf8(absl::string_view text) {
  return google::protobuf::internal::IsStructurallyValidUTF8(text.data(),
                                                             static_cast<int>(text.size()));
}

std::string OneLine(absl::string_view text) {
  const bool utf8 = IsUtf8(text);
  std::string line;
  for (const char& c : text) {
    const bool plain = absl::ascii_isprint(c) || (utf8 && !absl::ascii_isascii(c));
    line += plain ? std::string(1, c) : absl::CHexEscape({&c, 1});
  }
  return line;
}

std::string Quoted(absl::string_view text) {
  return absl::StrCat("\"", OneLine(text.substr(0, kLongestQuote)),
                      text.size() > kLongestQuote ? "...\"" : "\"");
}

std::string Folded(absl::string_view name) {
  std::string folded = absl::AsciiStrToLower(name);
  std::erase_if(folded, [](char c) { return c == '_' || c == '-'; });
  return folded;
}

std::string Suggestion(absl::string_view unknown, const std::vector<std::string>& known) {
  const std::string typed = Folded(unknown.substr(0, kLongestQuote));
  const auto distance = [&](const std::string& name) { return EditDistance(typed, Folded(name)); };
  const auto nearest = std::ranges::min_element(known, {}, distance);
  if (nearest != known.end() && distance(*nearest) <= std::max<size_t>(2, typed.size() / 3)) {
    return absl::StrCat("did you mean ", Quoted(*nearest), "?");
  }
  return absl::StrCat("choose from ", absl::StrJoin(known, ", "));
}

bool IsLocalAddress(absl::string_view address) {
  const std::string host(address.substr(0, address.rfind(':')));
  in_addr ip{};
  return address.substr(0, 5) == "unix:" || host == "localhost" || host == "[::1]" ||
         (inet_pton(AF_INET, host.c_str(), &ip) == 1 && host.starts_with("127."));
}

}  // namespace gasworks
