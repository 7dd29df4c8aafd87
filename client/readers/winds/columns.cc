#include "client/readers/winds/columns.h"

#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "client/readers/winds/vocabulary.h"
#include "proto/support/text.h"

namespace gasworks::winds {
namespace {

using Titles = std::vector<std::string>;

constexpr int kNamesLatitude = 2;  // In a score of titles.

// What the rows of data look like, for titles to be matched against.
struct Shape {
  size_t width = 0;               // The commonest count of cells.
  size_t start = 0;               // The first row after any preamble that has numbers.
  size_t first = 0;               // The first row of data.
  bool named = false;             // Whether the first column may be row names, which need no title.
  bool compass_in_cells = false;  // As in "30 S", which between blanks is one cell.
};

std::vector<Column> NumericColumns(const Table& table, size_t first_row) {
  std::map<size_t, std::vector<double>> numbers;
  size_t rows = 0;
  for (size_t at = first_row; at < table.rows.size(); ++at) {
    const Row& row = table.rows[at];
    if (row.CountNumbers() < 2) continue;
    ++rows;
    for (size_t i = 0; i < row.cells.size(); ++i) {
      const std::optional<Quantity>& quantity = row[i].quantity;
      if (quantity)
        numbers[i].push_back(quantity->compass == 'S' ? -quantity->value : quantity->value);
    }
  }
  std::vector<Column> columns;
  for (auto& [index, values] : numbers) {
    if (3 * values.size() > rows) columns.push_back({.index = index, .numbers = std::move(values)});
  }
  return columns;
}

Shape ShapeOf(const Table& table) {
  const std::vector<Column> columns = NumericColumns(table, 0);
  const auto is_data = [&](const Row& row) {
    return row.CountNumbers() >= 2 && std::ranges::all_of(columns, [&](const Column& column) {
             return row[column.index].quantity || IsGap(row[column.index].text);
           });
  };
  std::map<size_t, size_t> widths = {{0, 0}};
  for (const Row& row : table.rows) widths[row.cells.size()] += is_data(row) ? 1 : 0;
  Shape shape{.width = std::ranges::max_element(widths, {}, [](auto entry) {
                         return entry.second;
                       })->first};
  // Numbers in rows of another width are a preamble, if words or a rule part them from the rest.
  for (size_t at = 0; at < table.rows.size(); ++at) {
    const Row& row = table.rows[at];
    if (is_data(row) && row.cells.size() == shape.width) break;
    if (!row.comment && row.CountNumbers() == 0) shape.start = at;
  }
  shape.first = shape.start;
  while (shape.first < table.rows.size() && !is_data(table.rows[shape.first])) ++shape.first;
  const std::vector<Column> data = NumericColumns(table, shape.first);
  if (data.size() < 2) return shape;
  const auto has_compass = [](const Cell& cell) {
    return cell.quantity && cell.quantity->compass != 0;
  };
  shape.compass_in_cells = std::ranges::any_of(table.rows[shape.first].cells, has_compass);
  // R keeps its row numbers when rows are dropped, and jets have names like "S2".
  const bool lettered = absl::ascii_isalpha(table.rows[shape.first][0].text.c_str()[0]);
  const auto is_row_number = [&](double x) { return (x >= 0 || lettered) && x == std::trunc(x); };
  shape.named = data[0].index > 0 || CountsRows(data[0].numbers) ||
                (std::ranges::all_of(data[0].numbers, is_row_number) &&
                 RunsOneWay(data[0].numbers) && RunsOneWay(data[1].numbers));
  return shape;
}

// Joins each word to the title before it where `belongs` says so, or a bracket is open.
template <typename Predicate>
Titles JoinWords(const std::vector<std::string>& words, Predicate belongs) {
  Titles titles;
  int depth = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    if (i > 0 && (depth > 0 || belongs(words[i - 1], words[i]))) {
      titles.back() += " " + words[i];
    } else {
      titles.push_back(words[i]);
    }
    for (const char c : words[i]) depth += (c == '(' || c == '[') - (c == ')' || c == ']');
  }
  return titles;
}

bool ContinuesTitle(const std::string& previous, const std::string& word) {
  if (Mentions(word, Term::kTitleEnd) || IsUnit(word)) return true;
  const Role role = RoleOf(word);
  if (role == Role::kLatitude && Mentions(previous, Term::kUncertainty)) return false;
  if (role == Role::kWind && !Mentions(word, Term::kTitleStart) &&
      absl::EqualsIgnoreCase(previous, "wind"))
    return true;
  // "zonal meridional" are two titles, but "mean zonal wind" is one.
  const bool alternatives = Mentions(word, Term::kTitleStart) && !Mentions(previous, Term::kMean) &&
                            !Mentions(word, Term::kMean);
  return Mentions(previous, Term::kTitleStart) && !alternatives;
}

// Without a label like "Columns:", or a mark that starts comments in some program.
std::string WithoutLabel(absl::string_view line) {
  static const RE2 kLabel(
      R"((?i)^(?:[;*@-]+ )?(?:(?:col(?:umn)?s?|fields|format|variables|header|spalten|colonnes)(?: are| names)? ?[:=])? *)");
  std::string text(absl::StripAsciiWhitespace(line));
  RE2::Replace(&text, kLabel, "");
  return text;
}

// The ways to cut a row into titles, the most explicit first. Titles in a comment often have
// another separator than the data, and those between blanks may have several words.
std::vector<Titles> WaysToSplit(const Table& table, const Row& row) {
  static const RE2 kWideGap(R"(\s{2,}|\t)");
  static const RE2 kCompassTitle(R"((?i)n/?s|e/?w|w/?e|hemi.*|dir.*|units?)");
  std::vector<Titles> ways;
  if (!row.comment && (table.separator != ' ' || table.transposed)) {
    Titles& titles = ways.emplace_back();
    for (const Cell& cell : row.cells) titles.push_back(cell.text);
    if (table.separator == 0 || table.transposed) return ways;
  }
  std::string text = WithoutLabel(row.text);
  // IPAC tables have bars around their titles alone.
  if (text.size() > 2 && text.starts_with('|') && text.ends_with('|'))
    text = text.substr(1, text.size() - 2);
  for (const char separator : {'\t', ';', '|', ','}) ways.push_back(SplitLine(text, separator));
  RE2::GlobalReplace(&text, kWideGap, "\t");
  ways.push_back(SplitLine(text, '\t'));
  const std::vector<std::string> words = SplitLine(text, ' ');
  ways.push_back(JoinWords(words, ContinuesTitle));
  // Between blanks, a compass point or a unit is read as part of its number's cell.
  ways.push_back(JoinWords(words, [](const std::string& previous, const std::string& word) {
    return ContinuesTitle(previous, word) || RE2::FullMatch(word, kCompassTitle);
  }));
  ways.push_back(JoinWords(words, [](const std::string&, const std::string& word) {
    return word.starts_with('(') || word.starts_with('[');
  }));
  return ways;
}

// Latitudes that run from south to north, or back, and are not a count.
bool SpansLatitudes(const Column& column) {
  const auto [low, high] = std::ranges::minmax(column.numbers);
  return column.numbers.size() > 3 && low < 0 && high > 0 && std::max(-low, high) <= 90 &&
         RunsOneWay(column.numbers);
}

// A line of a preamble can fall into as many pieces as there are columns.
bool IsSentence(const Titles& titles) {
  constexpr ptrdiff_t kMostBlanks = 3;
  return std::ranges::any_of(titles, [](const std::string& title) {
    return std::ranges::count(title, ' ') > kMostBlanks;
  });
}

// How surely these are the columns' titles; negative if they cannot be. `certain` says that they
// are cells of the table, and not words of a sentence that we have dealt out.
int ScoreOf(const Titles& titles, const std::vector<Column>& columns, bool certain) {
  size_t latitudes = 0;
  bool wind = false;
  for (const Column& column : columns) {
    const Role role = column.index < titles.size() ? RoleOf(titles[column.index]) : Role::kUnknown;
    if (role == Role::kLatitude && !certain && !RunsOneWay(column.numbers) &&
        std::ranges::any_of(columns, SpansLatitudes))
      return -1;
    latitudes += role == Role::kLatitude ? 1 : 0;
    wind = wind || role == Role::kWind || role == Role::kZonalWind;
  }
  // If every piece speaks of latitude, the row is a remark about it.
  if (!certain && (latitudes == 0 || latitudes == columns.size())) return -1;
  return (latitudes > 0 ? kNamesLatitude : 0) + (wind ? 1 : 0);
}

// The row's titles and their score. As many titles as cells is better than fewer.
std::pair<Titles, int> TitlesIn(const Table& table, const Row& row, const Shape& shape,
                                const std::vector<Column>& columns) {
  // "Column 2: speed" and "LAT_SYS = 'graphic'" speak of one column, and not of each in turn.
  static const RE2 kAboutOne(R"((?i)^(?:(?:col\pL*|field|spalte)\W*\d+\b|[\w-]+ *=[^,;]*$))");
  static const RE2 kSide(R"((?i)n/?s|e/?w|w/?e|hemi.*)");
  const bool own_cells = !row.comment && (table.separator != ' ' || table.transposed);
  if (Mentions(row.text, Term::kProse) ||
      (!own_cells && RE2::PartialMatch(WithoutLabel(row.text), kAboutOne)))
    return {{}, -1};
  const std::vector<Titles> ways = WaysToSplit(table, row);
  for (const bool exact : {true, false}) {
    for (size_t way = 0; way < ways.size(); ++way) {
      Titles titles = ways[way];
      if (!own_cells && table.separator == ' ' && shape.compass_in_cells)
        std::erase_if(titles,
                      [](const std::string& title) { return RE2::FullMatch(title, kSide); });
      if (titles.size() < 2) continue;
      if (titles.size() < shape.width && shape.named && !titles[0].empty())
        titles.insert(titles.begin(), "");
      const bool explicit_cells = own_cells && way == 0;
      const bool fits =
          titles.size() == shape.width || (explicit_cells && titles.size() > shape.width);
      if (exact ? !fits : titles.size() > shape.width) continue;
      const int score = ScoreOf(titles, columns, !row.comment && (exact || explicit_cells));
      if (score >= kNamesLatitude || (score >= 0 && (explicit_cells || !IsSentence(titles))))
        return {titles, score};
    }
  }
  return {{}, -1};
}

// From a line like "Columns:", and then a line for each. Empty if there is no such list.
Titles ListedTitles(const Table& table, const Shape& shape) {
  constexpr size_t kMostListed = 64;
  for (size_t at = 0; at + shape.width < shape.first && shape.width <= kMostListed; ++at) {
    if (!WithoutLabel(table.rows[at].text).empty()) continue;
    Titles titles;
    for (size_t i = 1; i <= shape.width; ++i)
      titles.push_back(WithoutLabel(table.rows[at + i].text));
    if (std::ranges::count(titles, Role::kLatitude, RoleOf) > 0) return titles;
  }
  return {};
}

// From comments like "Column 2: speed", "(2) speed" and FITS's "TUNIT2 = 'm/s'".
void AddNumberedTitles(const std::string& note, Titles& titles) {
  static const RE2 kFits(R"(^T(?:TYPE|UNIT)(\d{1,3}) *= *'([^']*)')");
  static const RE2 kNumbered(
      R"((?i)(?:\b(?:col(?:umn|onne|umna)?|field|spalte)\.? ?#?\(?(\d{1,3})\)?|(?:^|[ ,;])[(\[]?(\d{1,2})[:)\]=])[ :=.-]*(?:is )?)");
  static const RE2 kListed(R"(^(\d{1,2})\.? +(\pL.*))");
  const auto add = [&](const std::string& number, absl::string_view title) {
    const size_t index = std::stoul(number) - 1;
    if (index < titles.size()) absl::StrAppend(&titles[index], " ", title);
  };
  std::string number;
  std::string title;
  if (RE2::PartialMatch(note, kFits, &number, &title) ||
      RE2::PartialMatch(note, kListed, &number, &title))
    return add(number, title);
  std::string marked = note;
  RE2::GlobalReplace(&marked, kNumbered, "\n\\1\\2 ");
  const std::vector<std::string> parts = absl::StrSplit(marked, '\n');
  for (size_t i = 1; i < parts.size(); ++i) add(parts[i], parts[i].substr(parts[i].find(' ') + 1));
}

std::string WithoutDenials(std::string note) {
  static const RE2 kDenial(
      R"((?i)\b(?:not|(?:converted|derived) from|originally|instead of|rather than)(?: in)? \S+|)"
      R"((?:multiply|divide) .*)");
  RE2::GlobalReplace(&note, kDenial, "");
  return note;
}

// Whether the first row numbers the columns, as pandas does, or gives the table's size.
bool StartsWithCounts(const std::vector<Column>& columns) {
  constexpr size_t kFewestRows = 8;
  const auto whole = [](const Column& c) {
    return c.numbers[0] == std::abs(std::trunc(c.numbers[0]));
  };
  return std::ranges::all_of(columns, whole) && std::ranges::any_of(columns, [](const Column& c) {
           const std::vector<double>& x = c.numbers;
           const auto sorted = [&](auto order) {
             return std::is_sorted(x.begin() + 1, x.end(), order) &&
                    !std::ranges::is_sorted(x, order);
           };
           return x.size() > kFewestRows && x[1] != x.back() &&
                  (sorted(std::less()) || sorted(std::greater()));
         });
}

}  // namespace

std::string Column::Label(const Table& table) const {
  return absl::StrCat(table.transposed ? "row " : "column ", index + 1,
                      title.empty() ? "" : " (" + Quoted(title) + ")");
}

Columns FindColumns(const Table& table) {
  const Shape shape = ShapeOf(table);
  Columns found{.numeric = NumericColumns(table, shape.first)};
  if (found.numeric.size() < 2) return found;

  Titles titles;
  int best = 0;
  size_t title_row = 0;
  for (size_t at = 0; at < shape.first; ++at) {
    auto [candidate, score] = TitlesIn(table, table.rows[at], shape, found.numeric);
    // A row with a number that names nothing is a mistyped measurement.
    if (score < best || (score == 0 && table.rows[at].CountNumbers() > 0)) continue;
    titles = std::move(candidate);
    best = score;
    title_row = at;
    found.body = at + 1;
  }
  if (Titles listed = ListedTitles(table, shape); ScoreOf(listed, found.numeric, false) > best) {
    titles = std::move(listed);
    found.body = 0;
  }
  found.titled_width = titles.size();
  const bool has_title_row = found.body > 0;
  // Units, or the rest of long titles, may be in the rows below.
  for (; has_title_row && found.body < shape.first; ++found.body) {
    const Row& row = table.rows[found.body];
    if (row.CountNumbers() > 0) break;
    std::vector<Titles> ways = WaysToSplit(table, row);
    const bool in_cells = !row.comment && (table.separator != ' ' || table.transposed);
    // Row names, which have no title, have no unit either.
    for (Titles& way : ways) {
      if (titles[0].empty() && way.size() + 1 == titles.size() && !way[0].empty())
        way.insert(way.begin(), "");
    }
    const auto fitting =
        in_cells ? ways.begin() : std::ranges::find(ways, titles.size(), &Titles::size);
    const auto is_unit = [](const std::string& text) {
      return SpeedUnitIn(text) || Mentions(text, Term::kRadians) || Mentions(text, Term::kDegrees);
    };
    if (fitting == ways.end() || (!in_cells && !is_unit(row.text))) break;
    // A row whose units are out of line with the titles counts as a note.
    const size_t latitude = std::ranges::find(titles, Role::kLatitude, RoleOf) - titles.begin();
    if (latitude < std::min(titles.size(), fitting->size()) && SpeedUnitIn((*fitting)[latitude]))
      break;
    for (size_t i = 0; i < std::min(titles.size(), fitting->size()); ++i) {
      if ((*fitting)[i].find_first_not_of("-=: ") != std::string::npos)
        titles[i] += " " + (*fitting)[i];
    }
  }
  if (!has_title_row && StartsWithCounts(found.numeric)) {
    found.body = shape.first + 1;
    found.numeric = NumericColumns(table, found.body);
  }

  titles.resize(std::max(titles.size(), shape.width));
  for (size_t at = 0; at < table.rows.size(); ++at) {
    const Row& row = table.rows[at];
    const bool in_titles = has_title_row && at >= title_row && at < found.body;
    if (in_titles || (at >= shape.first && row.CountNumbers() >= 2)) continue;
    found.notes.push_back(WithoutDenials(row.text));
    if (at < shape.first && (row.comment || !has_title_row))
      AddNumberedTitles(std::string(absl::StripAsciiWhitespace(row.text)), titles);
  }
  for (Column& column : found.numeric) {
    if (column.index < titles.size())
      column.title = std::string(absl::StripAsciiWhitespace(titles[column.index]));
  }
  found.titles = std::move(titles);
  found.body = std::max(found.body, shape.start);
  return found;
}

bool CountsRows(const std::vector<double>& numbers) {
  for (size_t i = 1; i < numbers.size(); ++i) {
    if (numbers[i] != numbers[i - 1] + 1) return false;
  }
  return numbers[0] == 0 || numbers[0] == 1;
}

bool CouldBeLatitudes(const std::vector<double>& numbers) {
  const size_t beyond = std::ranges::count_if(numbers, [](double x) { return std::abs(x) > 90; });
  return 10 * beyond <= numbers.size();
}

}  // namespace gasworks::winds
