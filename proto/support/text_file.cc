#include "proto/support/text_file.h"

#include <iconv.h>

#include <array>
#include <cstdio>
#include <cstring>
#include <optional>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_replace.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

using namespace std::string_view_literals;

constexpr size_t kLargestFile = size_t{1} << 30;

const char* EncodingOf(const std::string& bytes, const char* code_page) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv)) return "UTF-32";
  if (bytes.starts_with("\xFF\xFE") || bytes.starts_with("\xFE\xFF")) return "UTF-16";
  // Without a mark, UTF-16 shows by the zero half of its first letter.
  if (bytes.size() >= 2 && bytes[0] == 0) return "UTF-16BE";
  if (bytes.size() >= 2 && bytes[1] == 0) return "UTF-16LE";
  return IsUtf8(bytes) ? "UTF-8" : code_page;
}

std::optional<std::string> ToUtf8(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  const absl::Cleanup cleanup = [&] { iconv_close(converter); };
  std::string text(3 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  if (iconv(converter, &in, &in_left, &out, &out_left) == SIZE_MAX) return std::nullopt;
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

absl::StatusOr<std::string> ReadFile(const std::string& path) {
  const auto refuse = [&](const char* cause) {
    return Invalid("cannot read ", Quoted(path), ": ", cause);
  };
  const std::unique_ptr<FILE, int (*)(FILE*)> file(
      std::fopen(path == "-" ? "/dev/stdin" : path.c_str(), "rbe"), std::fclose);
  if (!file) return refuse(std::strerror(errno));
  std::string bytes;
  std::array<char, 1 << 16> buffer{};
  while (const size_t count = std::fread(buffer.data(), 1, buffer.size(), file.get())) {
    bytes.append(buffer.data(), count);
    if (bytes.size() > kLargestFile) return refuse("it is larger than 1 GiB");
  }
  if (std::ferror(file.get())) return refuse(std::strerror(errno));
  return bytes;
}

absl::StatusOr<std::string> DecodeText(const std::string& bytes, const char* code_page) {
  const std::optional<std::string> text = ToUtf8(bytes, EncodingOf(bytes, code_page));
  if (!text || text->find('\0') != std::string::npos) {
    return Invalid("it is not a text file; save it as plain text");
  }
  return absl::StrReplaceAll(*text, {{"\uFEFF", ""},
                                     {"\r\r\n", "\n"},
                                     {"\r\n", "\n"},
                                     {"\r", "\n"},
                                     {"\x1A", ""},
                                     {"\u200B", ""},
                                     {"\u00A0", " "},
                                     {"\u202F", " "},
                                     {"\u2212", "-"}});
}

absl::StatusOr<std::string> ReadTextFile(const std::string& path) {
  ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path));
  absl::StatusOr<std::string> text = DecodeText(bytes);
  RETURN_IF_ERROR(Prefixed(text.status(), "cannot read ", Quoted(path), ": "));
  return text;
}

}  // namespace gasworks
