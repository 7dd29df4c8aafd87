#include "client/readers/wind_table.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "client/readers/table_cells.h"
#include "client/readers/user_file.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks {
namespace {

constexpr size_t kMostSamples = 721;
constexpr double kFastest = 1000;

struct Layout {
  size_t latitude = 0;
  size_t speed = 1;
  double to_metres_per_second = 1;
  int title_line = 0;
  size_t titles = 0;
};

bool HasAny(const std::string& text, std::initializer_list<const char*> words) {
  return std::ranges::any_of(words,
                             [&](const char* word) { return absl::StrContains(text, word); });
}

std::string CellOf(const TableRow& row, size_t column) {
  return column < row.cells.size() ? row.cells[column] : "";
}

// The ways of saying that nothing was measured.
bool IsGap(const std::string& cell, double unit = 1) {
  const std::string word = Folded(cell);
  for (const char* gap :
       {"", "nan", "na", "n/a", "#n/a", "null", "none", "?", ".", "...", "*", "\u2013", "\u2014"}) {
    if (word == gap) return true;
  }
  const double value = std::trunc(NumberIn(cell).value_or(0));
  const bool nines = std::abs(value) == 999 || std::abs(value) == 9999 || std::abs(value) >= 99999;
  // In another unit, a positive number like these can be a real wind.
  return nines && (value < 0 || unit == 1);
}

double UnitIn(const std::string& title) {
  if (HasAny(title, {"km/h", "kmh", "kph", "km h"})) return 1 / 3.6;
  if (HasAny(title, {"km/s", "km s", "_kms"})) return 1000;
  if (HasAny(title, {"cm/s", "cm s", "_cms"})) return 0.01;
  if (HasAny(title, {"knot", "[kt", "(kt"})) return 1852 / 3600.0;
  return HasAny(title, {"mph"}) ? 0.44704 : 1;
}

// How surely a title names the eastward wind; 0 is not at all.
int SpeedScore(const std::string& title) {
  if (HasAny(title, {"err", "sig", "std", "dev", "unc", "rms", "merid", "+/-", "\u00B1"})) return 0;
  const bool is_u = title.starts_with('u') && (title.size() == 1 || !absl::ascii_isalpha(title[1]));
  if (is_u || HasAny(title, {"zonal", "east"})) return 2;
  return HasAny(title, {"speed", "wind", "vel", "m/s"}) ? 1 : 0;
}

// The columns that hold numbers in most rows of data, with those numbers.
std::map<size_t, std::vector<double>> NumericColumns(const Table& table) {
  std::map<size_t, std::vector<double>> columns;
  size_t rows = 0;
  for (const TableRow& row : table.rows) {
    if (CountNumbers(row) < 2) continue;
    ++rows;
    for (size_t i = 0; i < row.cells.size(); ++i) {
      if (const auto number = NumberIn(row.cells[i])) columns[i].push_back(*number);
    }
  }
  std::erase_if(columns, [&](const auto& column) { return 3 * column.second.size() <= rows; });
  return columns;
}

std::optional<Layout> LayoutByTitles(const Table& table,
                                     const std::map<size_t, std::vector<double>>& columns) {
  std::optional<Layout> layout;
  for (const TableRow& row : table.rows) {
    if (layout && CountNumbers(row) >= 2) break;
    // Units may have a row of their own under the titles.
    if (layout && layout->to_metres_per_second == 1)
      layout->to_metres_per_second = UnitIn(absl::AsciiStrToLower(CellOf(row, layout->speed)));
    std::optional<size_t> latitude;
    std::optional<size_t> speed;
    const auto title = [&](size_t column) { return absl::AsciiStrToLower(CellOf(row, column)); };
    for (const auto& [column, numbers] : columns) {
      if (title(column).starts_with("lat") || HasAny(title(column), {"latitude", " lat", "_lat"})) {
        if (!latitude) latitude = column;
      } else if (SpeedScore(title(column)) > (speed ? SpeedScore(title(*speed)) : 0)) {
        speed = column;
      }
    }
    if (latitude && speed)
      layout = Layout{*latitude, *speed, UnitIn(title(*speed)), row.line, row.cells.size()};
  }
  return layout;
}

bool RunsOneWay(const std::vector<double>& numbers) {
  size_t rising = 0;
  for (size_t i = 1; i < numbers.size(); ++i) rising += numbers[i] > numbers[i - 1] ? 1 : 0;
  const size_t steps = numbers.size() - 1;
  return 10 * std::min(rising, steps - rising) <= steps;
}

bool CountsRows(const std::vector<double>& numbers) {
  for (size_t i = 1; i < numbers.size(); ++i) {
    if (numbers[i] != numbers[i - 1] + 1) return false;
  }
  return numbers[0] == 0 || numbers[0] == 1;
}

// Without titles, the first two columns; the latitude is the one that behaves like it.
Layout LayoutByNumbers(std::map<size_t, std::vector<double>> columns) {
  if (columns.size() > 2 && CountsRows(columns.begin()->second)) columns.erase(columns.begin());
  const auto likeness = [](const std::vector<double>& numbers) {
    const size_t beyond = std::ranges::count_if(numbers, [](double x) { return std::abs(x) > 90; });
    return std::pair(10 * beyond <= numbers.size(), RunsOneWay(numbers));
  };
  const auto& [first, first_numbers] = *columns.begin();
  const auto& [second, second_numbers] = *std::next(columns.begin());
  return likeness(second_numbers) > likeness(first_numbers) ? Layout{second, first}
                                                            : Layout{first, second};
}

// Empty for a row that holds no measurement.
absl::StatusOr<std::optional<WindSample>> SampleIn(const TableRow& row, const Layout& layout) {
  const std::string latitude_text = CellOf(row, layout.latitude);
  const std::string speed_text = CellOf(row, layout.speed);
  const std::optional<double> latitude = NumberIn(latitude_text);
  const std::optional<double> speed = NumberIn(speed_text);
  if ((!latitude && !speed) || IsGap(latitude_text) ||
      IsGap(speed_text, layout.to_metres_per_second))
    return std::nullopt;
  if (!latitude || std::abs(*latitude) > 90) {
    return Invalid("the latitude is ", Quoted(latitude_text),
                   "; it must be between -90 and 90 degrees");
  }
  if (!speed || std::abs(*speed * layout.to_metres_per_second) > kFastest) {
    return Invalid("the speed is ", Quoted(speed_text), "; it must be between -1000 and 1000 m/s");
  }
  return WindSample{*latitude, *speed * layout.to_metres_per_second};
}

// Averages samples whose latitudes round to the same multiple of `spacing`.
std::vector<WindSample> Averaged(std::vector<WindSample> samples, double spacing) {
  // In a fixed order, so that the sums do not depend on the file's.
  std::ranges::sort(samples, {}, [](WindSample s) { return std::pair(s.latitude, s.speed); });
  std::map<int64_t, std::pair<double, int>> sums;
  for (const WindSample& sample : samples) {
    auto& [sum, count] = sums[std::llround(sample.latitude / spacing)];
    sum += sample.speed;
    ++count;
  }
  std::vector<WindSample> result;
  result.reserve(sums.size());
  for (const auto& [multiple, sum] : sums) {
    const auto tidy = [](double value) { return std::round(value * 1e4) / 1e4 + 0.0; };
    result.push_back({tidy(static_cast<double>(multiple) * spacing), tidy(sum.first / sum.second)});
  }
  return result;
}

// Errors start with ":LINE: " or ": ".
absl::StatusOr<std::vector<WindSample>> Samples(const Table& table) {
  const auto columns = NumericColumns(table);
  if (columns.size() < 2) return Invalid(": found no rows with a latitude and a speed");
  const Layout layout = LayoutByTitles(table, columns).value_or(LayoutByNumbers(columns));

  // Whatever comes before the first measurement or after the last is a title or a footnote.
  std::vector<const TableRow*> body;
  for (const TableRow& row : table.rows) {
    if (!row.comment && row.line > layout.title_line) body.push_back(&row);
  }
  const auto is_data = [&](const TableRow* row) {
    const bool latitude = NumberIn(CellOf(*row, layout.latitude)).has_value();
    const bool speed = NumberIn(CellOf(*row, layout.speed)).has_value();
    // A row of the usual length with a digit in its odd cell is a mistyped measurement.
    const std::string odd = CellOf(*row, latitude ? layout.speed : layout.latitude);
    const bool mistyped =
        row->cells.size() == columns.size() && std::ranges::any_of(odd, absl::ascii_isdigit);
    return (latitude && speed) || ((latitude || speed) && mistyped);
  };
  body.erase(body.begin(), std::ranges::find_if(body, is_data));
  while (!body.empty() && !is_data(body.back())) body.pop_back();

  std::vector<WindSample> samples;
  for (const TableRow* row : body) {
    if (table.separator == ' ' && CountNumbers(*row) >= 2 && row->cells.size() < columns.size()) {
      return Invalid(":", row->line,
                     ": a cell is missing, and blanks do not show which; write NaN in it");
    }
    if (table.separator == ',' && layout.title_line > 0 && CountNumbers(*row) > layout.titles) {
      return Invalid(":", row->line,
                     ": this row has more numbers than the table has titles; "
                     "with decimal commas, separate the cells by ';'");
    }
    const absl::StatusOr<std::optional<WindSample>> sample = SampleIn(*row, layout);
    RETURN_IF_ERROR(Prefixed(sample.status(), ":", row->line, ": "));
    if (*sample) samples.push_back(**sample);
  }
  const std::vector<WindSample> distinct = Averaged(samples, 1e-4);
  if (distinct.size() < 2) return Invalid(": found speeds for fewer than two latitudes");
  return distinct.size() <= kMostSamples ? distinct
                                         : Averaged(distinct, 180.0 / (kMostSamples - 1));
}

}  // namespace

absl::StatusOr<std::vector<WindSample>> ReadWindTable(const std::string& name,
                                                      const std::string& bytes) {
  const absl::StatusOr<std::string> text = DecodeText(bytes);
  RETURN_IF_ERROR(Prefixed(text.status(), OneLine(name), ": "));
  absl::StatusOr<std::vector<WindSample>> samples = Samples(SplitTable(*text));
  RETURN_IF_ERROR(Prefixed(samples.status(), OneLine(name)));
  return samples;
}

}  // namespace gasworks
