#include "client/readers/winds/wind_table.h"

#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "client/readers/winds/column_choice.h"
#include "client/readers/winds/conventions.h"
#include "client/readers/winds/workbook.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "proto/support/text_file.h"

namespace gasworks {
namespace winds {
namespace {

constexpr size_t kMostSamples = 721;
constexpr size_t kLargestTable = 16 << 20;
constexpr double kFastest = 1000;  // m/s.

using Rows = std::vector<const Row*>;

double Rounded(double value) { return std::round(value * 1e4) / 1e4 + 0.0; }

// How an error about this row starts.
std::string Place(const Table& table, const Row& row) {
  return absl::StrCat(table.transposed ? ": column " : ":", row.line, ": ");
}

// Numbers like -999 that stand for a gap. In a unit other than m/s, a positive one can be a wind.
bool IsFillValue(double number, double metres_per_second = 1) {
  const double size = std::abs(std::trunc(number));
  if (size * metres_per_second > 100 * kFastest || (size >= 99999 && metres_per_second == 1))
    return true;
  return (size == 999 || size == 9999 || size == 99999) && (number < 0 || metres_per_second == 1);
}

// The number that a note declares for gaps, as in "missing_value = -99" or "-99 means no data".
// Else -99.99 if it recurs, as once it may be a wind.
std::optional<double> FillValueOf(const Series& speeds) {
  constexpr double kCustomary = -99.99;
  static const RE2 kDeclaration(
      R"((?i)(?:missing|fill|no.?data)(?:[ _]?(?:values?|data|flag))?(?: is| are| as)?[ :=",]+(-?[\d.]*\d)\W*$|)"
      R"((-?[\d.]*\d) (?:=|is|for|means|marks|denotes|indicates) (?:missing|no data))");
  for (const std::string& note : speeds.notes) {
    std::string after;
    std::string before;
    // Only nines and negative numbers, as "missing: 0" may be a count.
    if (double value = 0; RE2::PartialMatch(note, kDeclaration, &after, &before) &&
                          absl::SimpleAtod(after + before, &value) &&
                          (value < 0 || (after + before).starts_with("99")))
      return value;
  }
  if (std::ranges::count(speeds.quantities, kCustomary, &Quantity::value) > 1) return kCustomary;
  return std::nullopt;
}

// Whatever comes before the first measurement or after the last is a title or a footnote.
Rows BodyOf(const Table& table, const Columns& columns, const ChosenColumns& chosen) {
  Rows body;
  for (size_t at = columns.body; at < table.rows.size(); ++at) {
    if (!table.rows[at].comment) body.push_back(&table.rows[at]);
  }
  const auto is_data = [&](const Row* row) {
    const Cell& latitude = (*row)[chosen.latitude.index];
    const Cell& speed = (*row)[chosen.speed.index];
    if (speed.quantity && Mentions(latitude.text, Term::kEquator)) return true;
    if (latitude.quantity.has_value() == speed.quantity.has_value())
      return latitude.quantity.has_value();
    // A row of the usual length with a digit in its odd cell is a mistyped measurement.
    const size_t length = row->cells.size();
    return (length == columns.numeric.back().index + 1 || length == columns.titled_width) &&
           std::ranges::any_of((latitude.quantity ? speed : latitude).text, absl::ascii_isdigit);
  };
  body.erase(body.begin(), std::ranges::find_if(body, is_data));
  // Numbers without a word are no footnote, however they are written.
  static const RE2 kNumbersAlone(R"([^\pL]*\d[^\pL\d.,]+\d[^\pL]*)");
  while (!body.empty() && !is_data(body.back()) &&
         !RE2::FullMatch(body.back()->text, kNumbersAlone))
    body.pop_back();
  return body;
}

// Refuses rows whose cells may have slipped into other columns.
absl::Status CheckAlignment(const Table& table, const Columns& columns, const Rows& body) {
  const size_t width = columns.numeric.back().index + 1;
  bool decimal_points = false;
  std::map<size_t, size_t> lengths;
  for (const Row* row : body) {
    decimal_points = decimal_points || absl::StrContains(row->text, '.');
    if (row->CountNumbers() >= 2) ++lengths[row->CountNumbers()];
  }
  for (const Row* row : body) {
    const size_t numbers = row->CountNumbers();
    if (table.separator == ' ' && numbers >= 2 && row->cells.size() < width) {
      return Invalid(Place(table, *row),
                     "a cell is missing, and blanks do not show which; write "
                     "NaN in it, and leave blanks out of numbers");
    }
    const size_t usual = columns.titled_width > 0 ? columns.titled_width : width;
    const bool ragged = lengths.size() > 1;
    const bool may_be_split =
        table.separator == ',' ? ragged || !decimal_points
                               : table.separator == ' ' && ragged && (*row)[usual].text.size() == 3;
    if (numbers > usual && may_be_split && !table.transposed) {
      return Invalid(Place(table, *row),
                     "this row has more numbers than the table has columns; "
                     "if a number holds a comma or a blank, separate the cells by ';'");
    }
  }
  return absl::OkStatus();
}

// The rows that have both numbers. A row with only one, and no gap for the other, is an error.
absl::StatusOr<Rows> Measurements(const Table& table, const Rows& body,
                                  const ChosenColumns& chosen) {
  Rows rows;
  for (const Row* row : body) {
    const Cell& latitude = (*row)[chosen.latitude.index];
    const Cell& speed = (*row)[chosen.speed.index];
    if (!latitude.quantity && speed.quantity && Mentions(latitude.text, Term::kEquator)) {
      rows.push_back(row);
    } else if (latitude.quantity && speed.quantity) {
      if (!IsFillValue(latitude.quantity->value)) rows.push_back(row);
    } else if (latitude.quantity || speed.quantity) {
      const std::string& odd = (latitude.quantity ? speed : latitude).text;
      if (IsGap(odd)) continue;
      return Invalid(Place(table, *row), "the ", latitude.quantity ? "speed" : "latitude", " is ",
                     Quoted(odd), "; it must be a number, or NaN for a gap");
    } else if (RE2::FullMatch(latitude.text, R"([-+\d.]*\.\d+-[-\d.]+)")) {
      return Invalid(Place(table, *row), "the numbers in ", Quoted(latitude.text),
                     " run together; put a blank between them");
    } else if (RoleOf(latitude.text) == Role::kLatitude &&
               !chosen.speed.title.starts_with(speed.text)) {
      return Invalid(Place(table, *row), "another table starts here; keep one in a file");
    }
  }
  if (rows.size() < 2) return Invalid(": found speeds for fewer than two latitudes");
  return rows;
}

// A column's quantities. Unless they have signs or compass points of their own, they take one of
// `points` from elsewhere in the row. A unit may be in the next cell too.
Series SeriesOf(const Column& column, const Rows& rows, absl::string_view points,
                const Columns& columns) {
  Series series{.title = column.title, .notes = columns.notes};
  const auto has_point = [&](char point) { return point != 0 && absl::StrContains(points, point); };
  bool has_signs = false;
  for (const Row* row : rows) {
    Quantity quantity = (*row)[column.index].quantity.value_or(Quantity());
    const std::string& next = (*row)[column.index + 1].text;
    if (quantity.unit.empty() && !(*row)[column.index + 1].quantity && IsUnit(next))
      quantity.unit = next;
    has_signs = has_signs || has_point(quantity.compass) ||
                (quantity.value < 0 && !IsFillValue(quantity.value));
    series.quantities.push_back(std::move(quantity));
  }
  for (size_t i = 0; i < rows.size(); ++i) {
    char& compass = series.quantities[i].compass;
    if (!has_point(compass)) compass = 0;
    if (has_signs) continue;
    for (const Cell& cell : rows[i]->cells) {
      const char point = cell.quantity ? cell.quantity->compass : CompassPoint(cell.text);
      if (compass == 0 && has_point(point)) compass = point;
    }
  }
  return series;
}

// The speeds, with compass points that say where the wind blows to.
Series SpeedsOf(const Column& column, const Rows& rows, const Columns& columns) {
  Series speeds = SeriesOf(column, rows, "EWO", columns);
  for (size_t i = 0; i < columns.titles.size(); ++i) {
    if (RoleOf(columns.titles[i]) == Role::kDirection && !(*rows[0])[i].quantity)
      speeds.direction_title = columns.titles[i];
  }
  if (!Mentions(speeds.direction_title, Term::kOrigin)) return speeds;
  for (Quantity& speed : speeds.quantities) {
    if (speed.compass == 'E' || speed.compass == 'W')
      speed.compass = speed.compass == 'E' ? 'W' : 'E';
  }
  return speeds;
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
    result.push_back(
        {Rounded(static_cast<double>(multiple) * spacing), Rounded(sum.first / sum.second)});
  }
  return result;
}

template <typename Value>
absl::StatusOr<Value> AboutFile(absl::StatusOr<Value> result) {
  RETURN_IF_ERROR(Prefixed(result.status(), ": "));
  return result;
}

// Errors start with ":LINE: " or ": ".
absl::StatusOr<WindTable> Interpret(const Table& table, const WindTableOptions& options) {
  const Columns columns = FindColumns(table);
  if (columns.numeric.size() < 2) return Invalid(": found no rows with a latitude and a speed");
  ASSIGN_OR_RETURN(const ChosenColumns chosen,
                   AboutFile(ChooseColumns(table, columns, options.columns)));
  const Rows body = BodyOf(table, columns, chosen);
  if (options.columns.empty()) RETURN_IF_ERROR(CheckAlignment(table, columns, body));
  ASSIGN_OR_RETURN(const Rows rows, Measurements(table, body, chosen));

  Series latitudes = SeriesOf(chosen.latitude, rows, "NS", columns);
  Series speeds = SpeedsOf(chosen.speed, rows, columns);
  ASSIGN_OR_RETURN(const SpeedConvention speed_convention,
                   AboutFile(SpeedConventionOf(speeds, options.unit)));
  const SpeedUnit& unit = speed_convention.unit;
  RETURN_IF_ERROR(
      Prefixed(ResolveThousands(table, 180, options.decimal, latitudes.quantities), ": "));
  RETURN_IF_ERROR(Prefixed(ResolveThousands(table, kFastest / unit.metres_per_second,
                                            options.decimal, speeds.quantities),
                           ": "));
  ASSIGN_OR_RETURN(const LatitudeConvention latitude_convention,
                   AboutFile(LatitudeConventionOf(latitudes, options.latitude)));

  const std::optional<double> fill_value = FillValueOf(speeds);
  std::vector<WindSample> samples;
  for (size_t i = 0; i < rows.size(); ++i) {
    const double number = speeds.quantities[i].value;
    if (number == fill_value || IsFillValue(number, unit.metres_per_second)) continue;
    const double latitude = latitude_convention.Convert(latitudes.quantities[i]);
    const double speed = speed_convention.Convert(speeds.quantities[i]);
    // A pole in radians is rounded in the file.
    const double pole = latitude_convention.measure == LatitudeConvention::kRadians ? 90.3 : 90;
    if (!(std::abs(latitude) <= pole)) {
      return Invalid(Place(table, *rows[i]), "the latitude is ",
                     Quoted((*rows[i])[chosen.latitude.index].text),
                     "; it must be between -90 and 90 degrees");
    }
    if (!(std::abs(speed) <= kFastest)) {
      return Invalid(Place(table, *rows[i]), "the speed is ",
                     Quoted((*rows[i])[chosen.speed.index].text),
                     "; it must be between -1000 and 1000 m/s; if the table's unit is not ",
                     unit.name, ", give --winds-unit");
    }
    samples.push_back({std::clamp(latitude, -90.0, 90.0), speed});
  }
  // A program that writes formulas leaves it to a spreadsheet to work them out.
  if (table.separator == 0 && !samples.empty() &&
      std::ranges::all_of(samples, [](WindSample sample) { return sample.speed == 0; }))
    return Invalid(": every speed is 0; if they are formulas, save the file from a spreadsheet");
  WindTable result{.samples = Averaged(samples, 1e-4),
                   .planetographic = latitude_convention.planetographic};
  if (result.samples.size() < 2) return Invalid(": found speeds for fewer than two latitudes");
  if (result.samples.size() > kMostSamples)
    result.samples = Averaged(result.samples, 180.0 / (kMostSamples - 1));
  result.reading = absl::StrCat(table.sheet.empty() ? "" : "sheet " + Quoted(table.sheet) + ", ",
                                chosen.latitude.Label(table), " as ", latitude_convention.Name(),
                                ", and ", chosen.speed.Label(table), " as ", unit.name,
                                speed_convention.west_positive ? " westward" : " eastward",
                                speed_convention.assumed ? " (it names no unit)" : "");
  if (result.samples.size() < samples.size())
    absl::StrAppend(&result.reading, ", averaging ", samples.size(), " measurements");
  return result;
}

absl::StatusOr<Table> Oriented(Table table, const std::string& data_in) {
  if (!data_in.empty() && data_in != "rows" && data_in != "columns")
    return Invalid("--winds-in is ", Quoted(data_in), "; it must be rows or columns");
  if (data_in.empty() ? HasDataInRows(table) : data_in == "rows") return Transposed(table);
  return table;
}

// The one sheet that has a title for latitude, or else the one that has numbers.
absl::StatusOr<Table> ChooseSheet(const std::string& bytes, const WindTableOptions& options) {
  ASSIGN_OR_RETURN(std::vector<Table> sheets, ReadWorkbook(bytes));
  std::vector<std::string> names;
  std::map<int, std::vector<Table>, std::greater<>> by_rank;
  for (Table& sheet : sheets) {
    names.push_back(OneLine(sheet.sheet));
    ASSIGN_OR_RETURN(Table table, Oriented(std::move(sheet), options.data_in));
    if (absl::EqualsIgnoreCase(table.sheet, options.sheet) && !options.sheet.empty()) return table;
    const std::vector<Column> columns = FindColumns(table).numeric;
    const auto has = [&](Role role) {
      return std::ranges::any_of(columns, [&](const Column& c) { return RoleOf(c.title) == role; });
    };
    if (columns.size() >= 2) {
      const int rank = 2 * has(Role::kLatitude) + (has(Role::kZonalWind) || has(Role::kWind));
      by_rank[rank].push_back(std::move(table));
    }
  }
  if (!options.sheet.empty())
    return Invalid("it has no sheet ", Quoted(options.sheet), "; ",
                   Suggestion(options.sheet, names));
  if (by_rank.empty()) return Table();
  const std::vector<Table>& best = by_rank.begin()->second;
  if (best.size() == 1) return best[0];
  return Invalid("the winds could be on sheet ", Quoted(best[0].sheet), " or ",
                 Quoted(best[1].sheet), "; choose with --winds-sheet");
}

// Windows saves CSV in its language's code page. The right one turns up the most known words.
absl::StatusOr<std::string> DecodeTable(const std::string& bytes) {
  constexpr size_t kSniffedBytes = 8 << 10;
  if (IsUtf8(bytes)) return DecodeText(bytes);
  absl::StatusOr<std::string> best = DecodeText(bytes);
  const auto score = [](const absl::StatusOr<std::string>& text) {
    if (!text.ok()) return -1;
    const std::string start = text->substr(0, text->find('\n', kSniffedBytes));
    return Mentions(start, Term::kLatitude) + Mentions(start, Term::kWind) +
           SpeedUnitIn(start).has_value();
  };
  int best_score = score(best);
  for (const char* code_page : {"CP1250", "CP1251", "CP1254", "CP932", "GBK", "BIG5", "CP949"}) {
    absl::StatusOr<std::string> text = DecodeText(bytes, code_page);
    // Any bytes are text in some code page, so one that alone decodes them must show a word.
    if (const int words = score(text); words > std::max(best_score, 0)) {
      best = std::move(text);
      best_score = words;
    }
  }
  return best;
}

absl::StatusOr<Table> TableIn(const std::string& bytes, const WindTableOptions& options) {
  if (bytes.size() > kLargestTable)
    return Invalid("it is over ", kLargestTable >> 20, " MiB; save the winds alone");
  if (IsWorkbook(bytes)) return ChooseSheet(bytes, options);
  if (!options.sheet.empty()) return Invalid("--winds-sheet needs an .xlsx or .ods workbook");
  ASSIGN_OR_RETURN(const std::string text, DecodeTable(bytes));
  if (RE2::PartialMatch(text, R"(^[\s\[]*\{\s*"|^\s*<[?!\pL])"))
    return Invalid("it is JSON, XML or HTML; save it as CSV");
  return Oriented(SplitTable(text), options.data_in);
}

}  // namespace
}  // namespace winds

absl::StatusOr<WindTable> ReadWindTable(const std::string& name, const std::string& bytes,
                                        const WindTableOptions& options) {
  const absl::StatusOr<winds::Table> table = winds::TableIn(bytes, options);
  RETURN_IF_ERROR(Prefixed(table.status(), OneLine(name), ": "));
  absl::StatusOr<WindTable> result = winds::Interpret(*table, options);
  RETURN_IF_ERROR(Prefixed(result.status(), OneLine(name)));
  return result;
}

double ToPlanetocentric(double planetographic, double oblateness) {
  const double radians = planetographic * std::numbers::pi / 180;
  const double squared_ratio = (1 - oblateness) * (1 - oblateness);
  return winds::Rounded(std::atan2(squared_ratio * std::sin(radians), std::cos(radians)) * 180 /
                        std::numbers::pi);
}

}  // namespace gasworks
