#include "server/api/tokens.h"

#include <openssl/crypto.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"

namespace gasworks {
namespace {

constexpr size_t kShortestToken = 16;
constexpr size_t kLongestName = 64;

absl::Status CheckPair(const std::vector<std::string>& words) {
  if (words.size() != 2 && (words.size() != 3 || !absl::EqualsIgnoreCase(words[2], "operator")))
    return Invalid("a line must be a name, a space and a token, and may end with \"operator\"");
  if (words[0].size() > kLongestName)
    return Invalid("the name is longer than ", kLongestName, " bytes");
  const std::string& token = words[1];
  if (!std::ranges::all_of(token, absl::ascii_isgraph))
    return Invalid("the token has a character that is not ASCII");
  if (token.find_first_of("\"'") != std::string::npos)
    return Invalid("the token has a quotation mark; write it without quotes");
  if (token.size() < kShortestToken) {
    return Invalid("the token has fewer than ", kShortestToken,
                   " characters; `openssl rand -hex 24` makes a good one");
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<Tokens::Entry>> Tokens::Parse(const std::string& text) {
  std::vector<Entry> entries;
  int number = 0;
  for (const absl::string_view line : absl::StrSplit(text, '\n')) {
    ++number;
    std::vector<std::string> words =
        absl::StrSplit(line, absl::ByAnyChar(" \t"), absl::SkipEmpty());
    const auto comment = [](const std::string& word) { return word.starts_with('#'); };
    words.erase(std::ranges::find_if(words, comment), words.end());
    if (words.empty()) continue;
    RETURN_IF_ERROR(Prefixed(CheckPair(words), number, ": "));
    const Entry entry{words[0], Sha256Hex(words[1]), /*is_operator=*/words.size() == 3};
    const auto same = std::ranges::find(entries, entry.digest, &Entry::digest);
    if (same != entries.end() && same->name != entry.name)
      return Invalid(number, ": another name has the same token");
    if (same != entries.end() && same->is_operator != entry.is_operator)
      return Invalid(number,
                     ": the same token is on two lines, and only one ends with \"operator\"");
    entries.push_back(entry);
  }
  return entries;
}

absl::Status Tokens::Reload() {
  if (path_.empty()) return absl::OkStatus();
  ASSIGN_OR_RETURN(const std::string text, ReadTextFile(path_));
  absl::StatusOr<std::vector<Entry>> entries = Parse(text);
  RETURN_IF_ERROR(Prefixed(entries.status(), OneLine(path_), ":"));
  if (entries->empty()) return Invalid(Quoted(path_), " has no tokens, so nobody could call");
  const absl::MutexLock lock(&mutex_);
  entries_ = *std::move(entries);
  return absl::OkStatus();
}

absl::StatusOr<Tokens::Entry> Tokens::EntryOf(absl::string_view authorization) const {
  if (path_.empty()) return Entry();
  constexpr absl::string_view kScheme = "Bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, kScheme))
    return absl::UnauthenticatedError("this server needs a token; set GASWORKS_TOKEN");
  const std::string digest =
      Sha256Hex(absl::StripAsciiWhitespace(authorization.substr(kScheme.size())));
  const absl::MutexLock lock(&mutex_);
  const Entry* found = nullptr;
  for (const Entry& entry : entries_) {
    if (CRYPTO_memcmp(entry.digest.data(), digest.data(), digest.size()) == 0) found = &entry;
  }
  if (found == nullptr) return absl::UnauthenticatedError("this server does not know the token");
  return *found;
}

absl::StatusOr<std::string> Tokens::Identify(absl::string_view authorization) const {
  ASSIGN_OR_RETURN(Entry entry, EntryOf(authorization));
  return std::move(entry.name);
}

absl::Status Tokens::CheckOperator(absl::string_view authorization) const {
  ASSIGN_OR_RETURN(const Entry entry, EntryOf(authorization));
  if (entry.is_operator) return absl::OkStatus();
  return absl::PermissionDeniedError(
      "this needs an operator's token: one whose line in the server's --token-file ends with "
      "\"operator\"");
}

bool Tokens::HasName(const std::string& name) const {
  const absl::MutexLock lock(&mutex_);
  return std::ranges::find(entries_, name, &Entry::name) != entries_.end();
}

}  // namespace gasworks
