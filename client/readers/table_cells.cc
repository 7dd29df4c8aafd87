#include "client/readers/table_cells.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace gasworks {
namespace {

std::vector<std::string> SplitLine(absl::string_view line, char separator) {
  std::vector<std::string> cells(1);
  bool quoted = false;
  for (const char c : line) {
    const bool splits = separator == ' ' ? absl::ascii_isblank(c) : c == separator;
    if (c == '"') {
      quoted = !quoted;
    } else if (splits && !quoted) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) absl::StripAsciiWhitespace(&cell);
  if (separator != ' ') return cells;

  // "23 S" is one cell, and so is "speed (m/s)".
  std::vector<std::string> joined;
  for (const std::string& cell : cells) {
    if (cell.empty()) continue;
    const bool hemisphere =
        (cell == "N" || cell == "S") && !joined.empty() && NumberIn(joined.back());
    if (hemisphere || (!joined.empty() && (cell[0] == '(' || cell[0] == '['))) {
      joined.back() += " " + cell;
    } else {
      joined.push_back(cell);
    }
  }
  return joined;
}

Table SplitBy(const std::string& text, char separator) {
  Table table{.separator = separator};
  int number = 0;
  for (absl::string_view line : absl::StrSplit(text, '\n')) {
    TableRow row{.line = ++number};
    absl::string_view content = absl::StripLeadingAsciiWhitespace(line);
    for (const char* mark : {"#", "//", "%", "!"}) {
      row.comment = absl::ConsumePrefix(&content, mark) || row.comment;
    }
    // Spreadsheets write "#N/A" for a gap, so a comment after data needs a space behind its mark.
    row.cells = SplitLine(row.comment ? content : line.substr(0, line.find("# ")), separator);
    if (!std::ranges::all_of(row.cells, &std::string::empty)) table.rows.push_back(std::move(row));
  }
  return table;
}

// More rows of numbers is better, and then fewer cells in them that are not numbers.
std::pair<int, int> Fit(const Table& table) {
  std::pair<int, int> fit;
  for (const TableRow& row : table.rows) {
    const size_t numbers = CountNumbers(row);
    if (numbers < 2) continue;
    ++fit.first;
    fit.second -= static_cast<int>(row.cells.size() - numbers);
  }
  return fit;
}

}  // namespace

std::optional<double> NumberIn(const std::string& cell) {
  std::string plain = absl::StrReplaceAll(cell, {{",", "."}, {"\u00B0", ""}, {"\u2013", "-"}});
  // East Asian keyboards type full-width signs and digits, U+FF0B to U+FF19.
  for (size_t at = 0; (at = plain.find("\xEF\xBC", at)) < plain.size(); ++at) {
    if (at + 2 < plain.size())
      plain.replace(at, 3, 1, static_cast<char>((plain[at + 2] & 0x3F) + ' '));
  }
  absl::string_view digits = absl::StripPrefix(plain, "'");
  const bool south = absl::ConsumeSuffix(&digits, "S");
  if (!south) absl::ConsumeSuffix(&digits, "N");
  double value = 0;
  // "10," is a number and the separator after it, and says that the wrong one is being tried.
  if (cell.ends_with(',') || !absl::SimpleAtod(digits, &value) || !std::isfinite(value)) {
    return std::nullopt;
  }
  return south ? -std::abs(value) : value;
}

size_t CountNumbers(const TableRow& row) {
  if (row.comment) return 0;
  return std::ranges::count_if(row.cells,
                               [](const auto& cell) { return NumberIn(cell).has_value(); });
}

Table SplitTable(const std::string& text) {
  Table best = SplitBy(text, '\t');
  for (const char separator : {';', '|', ' ', ','}) {
    Table other = SplitBy(text, separator);
    // Blanks would fit a table of tabs as well, or better by dropping its empty cells.
    const bool explicit_fits = best.separator != ' ' && Fit(best).first > 0;
    if (explicit_fits ? Fit(other).first > 2 * Fit(best).first : Fit(other) > Fit(best)) {
      best = std::move(other);
    }
  }
  return best;
}

}  // namespace gasworks
