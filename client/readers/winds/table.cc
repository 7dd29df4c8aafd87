#include "client/readers/winds/table.h"

#include <re2/re2.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "client/readers/winds/vocabulary.h"

namespace gasworks::winds {
namespace {

// More rows of numbers than this are not quantities, each along its row.
constexpr size_t kMostDataRows = 64;
// The separator is chosen from this much of the text.
constexpr size_t kSniffedBytes = 64 << 10;

bool IsWord(const Cell& cell) { return !cell.quantity && !IsGap(cell.text); }

// Between blanks, "23 S", "12 ± 3 m s-1" and "North Equatorial Belt" are each one cell.
std::vector<Cell> CellsOfWords(const std::vector<std::string>& words) {
  constexpr size_t kMostWordsAfterNumber = 5;
  std::vector<Cell> cells;
  // A row like "N/S S S N N", in a table that has its data in rows.
  if (words.size() > 3 && std::all_of(words.begin() + 1, words.end(), CompassPoint))
    return std::vector<Cell>(words.begin(), words.end());
  for (size_t i = 0; i < words.size(); ++i) {
    Cell cell(words[i]);
    if (!cells.empty() && IsWord(cell) && cells.back().quantity) {
      std::string longer = cells.back().text;
      const size_t first = i;
      bool joined = false;
      for (size_t last = first; last < std::min(first + kMostWordsAfterNumber, words.size());
           ++last) {
        longer += " " + words[last];
        if (Cell whole(longer); whole.quantity) {
          cells.back() = std::move(whole);
          i = last;
          joined = true;
        }
      }
      if (joined) continue;
    }
    if (!cells.empty() && IsWord(cell) && IsWord(cells.back())) {
      cells.back().text += " " + cell.text;
    } else {
      cells.push_back(std::move(cell));
    }
  }
  return cells;
}

// The cells of a row that is written as a program's list, like "lat = [1, 2];" or "(1, 2),", or
// that a spreadsheet has taken for one cell and quoted.
std::string Unwrapped(std::string text, char separator) {
  static const RE2 kList(
      R"(\s*(?:(\pL[^=]*?) *(?:=|<-) *[\w.]*)?[\[({]+ *([-+\d.eE]+[, ][-+\d.eE, Nan]+)[\])}]+[,;]?\s*)");
  static const RE2 kQuoted(R"re("([^"]*)";*\s*)re");
  std::string label;
  std::string inside;
  if (RE2::FullMatch(text, kList, &label, &inside))
    return label.empty() ? inside : label + separator + inside;
  if (RE2::FullMatch(text, kQuoted, &inside)) return inside;
  if (separator == ',') text.resize(text.find_last_not_of("; ") + 1);
  if (separator == '&') text.resize(std::min(text.size(), text.find("\\\\")));
  return text;
}

// A spreadsheet quotes a cell that has line breaks. This moves them to the end of the row.
std::vector<std::string> LinesOf(absl::string_view text) {
  constexpr size_t kMostBreaks = 6;
  static const RE2 kOpen(R"re((?:[^"]|"[^"]*")*?(?:^|[,;\t])"[^"]*)re");
  std::vector<std::string> lines = absl::StrSplit(text, '\n');
  for (size_t first = 0; first < lines.size(); ++first) {
    if (lines[first].starts_with('#') || !RE2::FullMatch(lines[first], kOpen)) continue;
    std::string joined = lines[first];
    for (size_t last = first + 1; last < std::min(lines.size(), first + kMostBreaks); ++last) {
      joined += " " + lines[last];
      if (RE2::FullMatch(joined, kOpen)) continue;
      for (size_t i = first + 1; i <= last; ++i) lines[i].clear();
      lines[first] = std::move(joined);
      break;
    }
  }
  return lines;
}

Row SplitRow(absl::string_view line, char separator) {
  Row row;
  absl::string_view content = absl::StripAsciiWhitespace(line);
  // Spreadsheets quote a comment that has a comma, and write "#N/A" for a gap.
  if (absl::StartsWith(content, "\"# ")) content.remove_prefix(1);
  const size_t marks = absl::StartsWith(content, "#N/A") ? 0 : content.find_first_not_of("#/%!");
  row.comment = marks > 0;
  if (row.comment) content.remove_prefix(std::min(marks, content.size()));
  row.text = std::string(row.comment ? absl::StripAsciiWhitespace(content)
                                     : line.substr(0, line.find("# ")));
  if (row.comment) return row;
  row.text = Unwrapped(std::move(row.text), separator);
  const std::vector<std::string> parts = SplitLine(row.text, separator);
  row.cells =
      separator == ' ' ? CellsOfWords(parts) : std::vector<Cell>(parts.begin(), parts.end());
  return row;
}

Table SplitBy(absl::string_view text, char separator) {
  Table table{.separator = separator};
  int number = 0;
  for (const std::string& line : LinesOf(text)) {
    Row row = SplitRow(line, separator);
    row.line = ++number;
    const bool beside_words = !row.comment && row.CountNumbers() == 0;
    const auto empty = [](const Cell& cell) { return cell.text.empty(); };
    if (row.comment ? !row.text.empty() : !std::ranges::all_of(row.cells, empty))
      table.rows.push_back(std::move(row));
    // A comment beside titles may give their units.
    if (const size_t mark = line.find("# "); beside_words && mark != std::string::npos)
      table.rows.push_back({.line = number, .comment = true, .text = line.substr(mark + 2)});
  }
  return table;
}

// More rows of numbers is better, and then fewer cells in them that are not numbers.
std::pair<int, int> Fit(const Table& table) {
  std::pair<int, int> fit;
  for (const Row& row : table.rows) {
    const size_t numbers = row.CountNumbers();
    if (numbers < 2) continue;
    ++fit.first;
    fit.second -= static_cast<int>(row.cells.size() - numbers);
  }
  return fit;
}

char SeparatorOf(absl::string_view text) {
  char best = '\t';
  std::pair<int, int> best_fit = Fit(SplitBy(text, best));
  for (const char separator : {';', '|', '&', ' ', ','}) {
    const std::pair<int, int> fit = Fit(SplitBy(text, separator));
    // Blanks would fit a table of tabs as well, or better by dropping its empty cells.
    const bool explicit_fits = best != ' ' && best_fit.first > 0;
    if (explicit_fits ? fit.first > 2 * best_fit.first : fit > best_fit) {
      best = separator;
      best_fit = fit;
    }
  }
  return best;
}

// The rows with over a third as many numbers as the fullest.
std::vector<const Row*> LongRows(const Table& table) {
  size_t most = 0;
  for (const Row& row : table.rows) most = std::max(most, row.CountNumbers());
  std::vector<const Row*> rows;
  for (const Row& row : table.rows) {
    if (row.CountNumbers() >= 2 && 3 * row.CountNumbers() > most) rows.push_back(&row);
  }
  return rows;
}

// The text before a row's first number.
std::string LabelOf(const Row& row) {
  std::string label;
  for (size_t i = 0; i < row.cells.size() && !row[i].quantity; ++i) label += row[i].text + " ";
  return std::string(absl::StripAsciiWhitespace(label));
}

}  // namespace

const Cell& Row::operator[](size_t column) const {
  static const Cell kEmpty("");
  return column < cells.size() ? cells[column] : kEmpty;
}

size_t Row::CountNumbers() const {
  return std::ranges::count_if(cells, [](const Cell& cell) { return cell.quantity.has_value(); });
}

std::vector<std::string> SplitLine(absl::string_view line, char separator) {
  std::vector<std::string> parts(1);
  bool quoted = false;
  for (const char c : line) {
    const bool splits = separator == ' ' ? absl::ascii_isblank(c) : c == separator;
    // Within a cell, a quote is the sign for seconds of arc.
    if (c == '"' && (quoted || parts.back().empty() || !absl::ascii_isdigit(parts.back().back()))) {
      quoted = !quoted;
    } else if (splits && !quoted) {
      parts.emplace_back();
    } else {
      parts.back() += c;
    }
  }
  for (std::string& part : parts) absl::StripAsciiWhitespace(&part);
  if (separator == ' ') std::erase(parts, "");
  return parts;
}

Table SplitTable(const std::string& text) {
  const absl::string_view all = text;
  const absl::string_view start = all.substr(0, all.find('\n', kSniffedBytes));
  const char separator = SeparatorOf(start);
  const bool all_preamble = Fit(SplitBy(start, separator)).first < 2;
  return SplitBy(all, all_preamble ? SeparatorOf(all) : separator);
}

bool HasDataInRows(const Table& table) {
  constexpr size_t kFewestUntitled = 5;
  const std::vector<const Row*> rows = LongRows(table);
  if (rows.size() < 2 || rows.size() > kMostDataRows) return false;
  const auto is_latitude = [](const Row* row) { return RoleOf(LabelOf(*row)) == Role::kLatitude; };
  const auto is_labelled = [](const Row* row) { return !(*row)[0].quantity; };
  // In "lat,2015,2016" the numbers are titles, and the rows below have no labels.
  if (std::ranges::any_of(rows, is_latitude)) return std::ranges::count_if(rows, is_labelled) >= 2;
  for (const Row& row : table.rows) {
    if (row.CountNumbers() == 0 && row.cells.size() == rows[0]->cells.size()) return false;
  }
  return std::ranges::any_of(rows, [&](const Row* row) {
    std::vector<double> numbers;
    for (const Cell& cell : row->cells) {
      if (cell.quantity) numbers.push_back(cell.quantity->value);
    }
    return numbers.size() >= kFewestUntitled && numbers.size() > rows.size() && RunsOneWay(numbers);
  });
}

Table Transposed(const Table& table) {
  std::vector<const Row*> rows = LongRows(table);
  size_t width = 0;
  for (const Row* row : rows) width = std::max(width, row->cells.size());
  Table turned{.sheet = table.sheet, .separator = table.separator, .transposed = true};
  for (const Row& row : table.rows) {
    if (std::ranges::binary_search(rows, &row)) continue;
    // A row of "N" and "S" belongs to the data.
    if (row.cells.size() == width && CompassPoint(row.cells.back().text) != 0) {
      rows.insert(std::ranges::lower_bound(rows, &row), &row);
    } else {
      turned.rows.push_back({.comment = true, .text = row.text});
    }
  }
  for (size_t column = 0; column < width; ++column) {
    Row& row = turned.rows.emplace_back(Row{.line = static_cast<int>(column) + 1});
    for (const Row* source : rows) {
      if (column < source->cells.size() || table.separator != ' ')
        row.cells.push_back((*source)[column]);
    }
  }
  return turned;
}

bool RunsOneWay(const std::vector<double>& numbers) {
  size_t rising = 0;
  size_t falling = 0;
  for (size_t i = 1; i < numbers.size(); ++i) {
    rising += numbers[i] > numbers[i - 1] ? 1 : 0;
    falling += numbers[i] < numbers[i - 1] ? 1 : 0;
  }
  return rising + falling > 0 && 10 * std::min(rising, falling) <= rising + falling;
}

}  // namespace gasworks::winds
