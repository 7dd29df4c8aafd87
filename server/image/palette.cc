#include "server/image/palette.h"

#include <re2/re2.h>

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"
#include "server/image/decode.h"

namespace gasworks {
namespace {

constexpr size_t kLargestPalette = 1 << 20;

absl::Status NotAColor(absl::string_view text) {
  return Invalid(Quoted(absl::StripAsciiWhitespace(text)),
                 " is not a colour like #c8a070, tan, rgb(200, 160, 112) or 200 160 112");
}

// Red, green and blue from 0 to 255, or as fractions, with a label before or after.
std::optional<Rgb> ColorOfChannels(const std::string& line) {
  static const RE2 kChannels(
      R"((?:\pL[^,;:\t(#]*[,;:\t]|[ \t(\["])*)"
      R"(([\d.]+(?:[eE][-+]\d+)?)[ \t,;"]+([\d.]+(?:[eE][-+]\d+)?)[ \t,;"]+([\d.]+(?:[eE][-+]\d+)?))"
      R"((?:$|[ \t,;)\]"].*))");
  std::array<std::string, 3> texts;
  if (!RE2::FullMatch(line, kChannels, texts.data(), &texts[1], &texts[2])) return std::nullopt;
  glm::vec3 channels;
  bool fractions = false;
  for (int i = 0; i < 3; ++i) {
    if (!absl::SimpleAtof(texts[i], &channels[i])) return std::nullopt;
    fractions = fractions || absl::StrContains(texts[i], '.');
  }
  if (fractions && std::max({channels.r, channels.g, channels.b}) <= 1) channels *= 255;
  return ParseColor(absl::StrCat("rgb(", channels.r, " ", channels.g, " ", channels.b, ")"));
}

// The hex codes and functions in the text, as ParseColor takes them.
std::vector<std::string> CodesIn(const std::string& text) {
  // Paint.NET writes an opaque alpha before a bare code.
  static const RE2 kCode(
      R"((?i)((?:#|\b0x)\w+|\b(?:rgb|hsl)a? ?\([^)]*\))|(\([\d., ]+\))|\b(?:ff)?([0-9a-f]{6})\b)");
  std::vector<std::string> marked_codes;
  std::vector<std::string> bare_codes;
  std::string marked;
  std::string channels;
  std::string bare;
  for (re2::StringPiece rest = text;
       RE2::FindAndConsume(&rest, kCode, &marked, &channels, &bare);) {
    (marked.empty() ? bare_codes : marked_codes).push_back(absl::StrCat(marked, channels, bare));
  }
  // Beside a code with its mark, "facade" is a word.
  return marked_codes.empty() ? bare_codes : marked_codes;
}

// The colours in one entry of a list. Other words beside a code are its label, unless all of them
// are colours too.
std::vector<std::string> ColorsInEntry(std::string entry) {
  static const RE2 kLabelAndQuotes(R"(^[^:=]*[:=]|^ *[-*] |["'])");
  const std::vector<std::string> codes = CodesIn(entry);
  RE2::GlobalReplace(&entry, kLabelAndQuotes, "");
  if (ParseColor(entry)) return {entry};
  const std::vector<std::string> words = absl::StrSplit(entry, ' ', absl::SkipEmpty());
  const auto is_color = [](const std::string& word) { return ParseColor(word).has_value(); };
  return codes.empty() || std::ranges::all_of(words, is_color) ? words : codes;
}

// `labelled` says that what stands beside a line's code only names it, even if that is "red".
absl::StatusOr<std::vector<Rgb>> ColorsInLine(const std::string& line, bool labelled) {
  static const RE2 kEntry(R"(((?:\([^)]*\)|[^,;\t\[\]{}])+))");
  std::vector<std::string> texts = CodesIn(line);
  if (const std::optional<Rgb> color = ColorOfChannels(line); color && !line.starts_with("[("))
    return std::vector{*color};
  if (!labelled || texts.empty()) {
    texts.clear();
    std::string entry;
    for (re2::StringPiece rest = line; RE2::FindAndConsume(&rest, kEntry, &entry);)
      std::ranges::copy(ColorsInEntry(entry), std::back_inserter(texts));
  }
  std::vector<Rgb> colors;
  for (const std::string& text : texts) {
    const std::optional<Rgb> color = text[0] == '(' ? ColorOfChannels(text) : ParseColor(text);
    if (!color) return NotAColor(text);
    // A line may spell one colour in several ways.
    if (colors.empty() || ToHex(*color) != ToHex(colors.back())) colors.push_back(*color);
  }
  return colors;
}

// Without the format's headers and comments, and with their numbers from 1.
std::vector<std::pair<int, std::string>> LinesOfColors(const std::string& text) {
  // "#" starts a comment unless a code, perhaps mistyped, follows.
  static const RE2 kNoColors(
      R"((?i)GIMP Palette|JASC-PAL|\d{1,2}|0100|(?:name|columns|channels):[^#]*|(?:;|//|/\*|\*/).*|)"
      R"(#(?:[^0-9a-f].*|[a-f]+[g-z]\D*)?|.*\{|[\]},]*|0 +0 +0 +0\s+Transparent)");
  static const RE2 kJsonCredits(R"re("(?:name|title|author)" *: *"[^"]*")re");
  const bool gimp = text.starts_with("GIMP Palette");
  const bool jasc = text.starts_with("JASC-PAL");
  std::vector<std::pair<int, std::string>> lines;
  int number = 0;
  for (const absl::string_view whole : absl::StrSplit(text, '\n')) {
    std::string line(absl::StripAsciiWhitespace(whole));
    RE2::GlobalReplace(&line, kJsonCredits, "");
    const bool header = (++number <= 3 && jasc) || (gimp && line.starts_with('#'));
    if (!header && !RE2::FullMatch(line, kNoColors)) lines.emplace_back(number, line);
  }
  return lines;
}

// In lower case, without quotes or blanks.
std::vector<std::string> CellsOfLine(const std::string& line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (c == separator && !quoted) {
      cells.emplace_back();
    } else if (c != ' ') {
      cells.back() += absl::ascii_tolower(c);
    }
  }
  return cells;
}

// Under titles like "index,blue,green,red", leaves only each row's three channels, in order.
void KeepTitledChannels(std::vector<std::pair<int, std::string>>& lines) {
  constexpr size_t kMostLinesAbove = 8;
  static const RE2 kTitles[] = {RE2("r(ed)?(\\W.*)?"), RE2("g(reen)?(\\W.*)?"),
                                RE2("b(lue)?(\\W.*)?")};
  for (size_t at = 0; at + 1 < lines.size() && at <= kMostLinesAbove; ++at) {
    for (const char separator : {'\t', ';', ','}) {
      const std::vector<std::string> titles = CellsOfLine(lines[at].second, separator);
      std::vector<size_t> columns;
      for (const RE2& title : kTitles) {
        const auto matches = [&](const std::string& cell) { return RE2::FullMatch(cell, title); };
        if (const auto found = std::ranges::find_if(titles, matches); found != titles.end())
          columns.push_back(found - titles.begin());
      }
      // Above no numbers, "red, green, blue" are three colours.
      if (columns.size() < 3 || !RE2::PartialMatch(lines.back().second, R"(\d"?[,;\t] *"?\d)"))
        continue;
      lines.erase(lines.begin(), lines.begin() + static_cast<ptrdiff_t>(at) + 1);
      for (auto& [number, line] : lines) {
        const std::vector<std::string> cells = CellsOfLine(line, separator);
        const auto channel = [&](int i) {
          return columns[i] < cells.size() ? cells[columns[i]] : "";
        };
        line = absl::StrCat("(", channel(0), " ", channel(1), " ", channel(2), ")");
        std::ranges::replace(line, ',', '.');
      }
      return;
    }
  }
}

// Errors start with the line.
absl::StatusOr<Colors> ParsePalette(const std::string& text) {
  std::vector<std::pair<int, std::string>> lines = LinesOfColors(text);
  KeepTitledChannels(lines);
  const bool labelled = lines.size() > 1 &&
                        std::ranges::none_of(lines.begin() + 1, lines.end(), [](const auto& line) {
                          return CodesIn(line.second).empty();
                        });
  Colors colors;
  for (const auto& [at, line] : lines) {
    const absl::StatusOr<std::vector<Rgb>> found = ColorsInLine(line, labelled);
    // A lone word above colours' names is a mistyped one, and not a title.
    const bool title = at == lines[0].first && lines.size() > 1 && CodesIn(line).empty() &&
                       !absl::ascii_isdigit(line[0]) && line[0] != '(' &&
                       (labelled || line.find_first_of(" ,;\t:") != std::string::npos);
    // Above numbers, "red green blue" are titles too.
    if (title && (!found.ok() || ColorOfChannels(lines[1].second))) continue;
    RETURN_IF_ERROR(Prefixed(found.status(), "line ", at, ": "));
    for (const Rgb& color : *found) colors.push_back(ToOklab(color));
  }
  if (colors.empty()) return Invalid("it has no colours");
  return colors;
}

}  // namespace

absl::StatusOr<Swatches> ReadSwatches(const v1::Image& file) {
  const std::string start = file.data().substr(0, kLargestPalette);
  const absl::StatusOr<std::string> text = DecodeText(start);
  if (CheckSignature(file).ok() || !text.ok()) {
    ASSIGN_OR_RETURN(const Picture picture, Decode(file, Swatches::kLongestSide));
    return Swatches::Of(picture);
  }
  absl::StatusOr<Colors> palette =
      start.size() < file.data().size() ? Invalid("it is text of over 1 MiB") : ParsePalette(*text);
  RETURN_IF_ERROR(
      Prefixed(palette.status(), Quoted(file.name()), " is not a picture or a palette: "));
  std::ranges::stable_sort(*palette, {}, [](Oklab color) { return color.x; });
  return Swatches{.palette = *std::move(palette)};
}

}  // namespace gasworks
