#include "client/readers/winds/column_choice.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_join.h"
#include "client/readers/winds/vocabulary.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::winds {
namespace {

std::string Labels(const Table& table, std::vector<Column> columns, const char* between) {
  constexpr size_t kMostListed = 6;
  const bool more = columns.size() > kMostListed;
  if (more) columns.resize(kMostListed);
  const auto label = [&](std::string* out, const Column& column) { *out += column.Label(table); };
  return absl::StrJoin(columns, between, label) + (more ? "..." : "");
}

// The columns that share the highest rank.
template <typename Rank>
std::vector<Column> Highest(std::vector<Column> columns, Rank rank) {
  if (columns.empty()) return columns;
  const auto highest = rank(*std::ranges::max_element(columns, {}, rank));
  std::erase_if(columns, [&](const Column& column) { return rank(column) < highest; });
  return columns;
}

bool NamesWind(const std::string& title) {
  const Role role = RoleOf(title);
  return role == Role::kWind || role == Role::kZonalWind;
}

bool HasNegative(const Column& column) { return std::ranges::min(column.numbers) < 0; }

// Whether two columns differ by at most `share` of the first's largest number, once scaled.
bool Agree(const Column& a, const Column& b, double scale, double share) {
  const auto size = [](double x) { return std::abs(x); };
  const double tolerance = share * size(std::ranges::max(a.numbers, {}, size));
  return std::ranges::equal(a.numbers, b.numbers,
                            [&](double x, double y) { return size(x - scale * y) <= tolerance; });
}

absl::StatusOr<Column> NamedColumn(const Table& table, const std::vector<Column>& columns,
                                   const std::string& name) {
  const std::function<bool(const Column&)> tests[] = {
      [&](const Column& column) { return absl::EqualsIgnoreCase(column.title, name); },
      [&](const Column& column) { return absl::StrCat(column.index + 1) == name; },
      [&](const Column& column) { return absl::StartsWithIgnoreCase(column.title, name + " "); }};
  for (const auto& test : tests) {
    if (std::ranges::count_if(columns, test) == 1) return *std::ranges::find_if(columns, test);
  }
  return Invalid("--winds-columns has ", Quoted(name), "; the numbers are in ",
                 Labels(table, columns, ", "));
}

std::vector<Column> LatitudeCandidates(std::vector<Column> columns) {
  const auto is_titled = [](const Column& c) { return RoleOf(c.title) == Role::kLatitude; };
  if (std::ranges::any_of(columns, is_titled)) {
    // Those that need the least conversion.
    columns = Highest(std::move(columns), [&](const Column& column) {
      const auto has = [&](Term term) { return Mentions(column.title, term); };
      return std::tuple(is_titled(column), has(Term::kPlanetocentric), !has(Term::kPlanetographic),
                        !has(Term::kColatitude), !has(Term::kSine), !has(Term::kRadians),
                        !has(Term::kBound));
    });
    const auto same = [&](const Column& column) { return Agree(columns[0], column, 1, 0); };
    if (std::ranges::all_of(columns, same)) columns.resize(1);
    return columns;
  }
  if (columns.size() > 2 && CountsRows(columns[0].numbers)) columns.erase(columns.begin());
  // Two latitudes of different systems differ by a few degrees.
  constexpr double kSystemsDiffer = 0.1;
  if (columns.size() > 2 && Agree(columns[0], columns[1], 1, kSystemsDiffer))
    return {columns[0], columns[1]};
  return {Highest(std::move(columns), [](const Column& column) {
    const auto [low, high] = std::ranges::minmax(column.numbers);
    const bool ordered = RunsOneWay(column.numbers);
    const bool colatitudes = ordered && low >= 0 && high <= 180;
    return std::tuple(CouldBeLatitudes(column.numbers) || colatitudes, ordered,
                      RoleOf(column.title) == Role::kUnknown,
                      ordered || std::max(-low, high) <= 90);
  })[0]};
}

std::vector<Column> SpeedCandidates(std::vector<Column> columns, const Column& latitude) {
  const auto direction =
      std::ranges::find(columns, Role::kDirection, [](const Column& c) { return RoleOf(c.title); });
  const bool has_direction = direction != columns.end();
  std::erase_if(columns, [&](const Column& column) {
    const Role role = RoleOf(column.title);
    // A speed beside a direction is a magnitude, and not the eastward wind.
    return column.index == latitude.index || role == Role::kLatitude || role == Role::kOther ||
           role == Role::kDirection ||
           (has_direction && role != Role::kZonalWind && !HasNegative(column));
  });
  columns = Highest(std::move(columns), [](const Column& column) {
    const Role role = RoleOf(column.title);
    return std::tuple(role == Role::kZonalWind, role == Role::kWind, !CountsRows(column.numbers),
                      Mentions(column.title, Term::kMean), !Mentions(column.title, Term::kBound));
  });
  if (columns.size() < 2) return columns;

  const auto unit = [](const Column& column) {
    return SpeedUnitIn(column.title).value_or(SpeedUnit()).metres_per_second;
  };
  constexpr double kRounding = 0.01;
  if (std::ranges::all_of(columns, [&](const Column& column) {
        return Agree(columns[0], column, unit(column) / unit(columns[0]), kRounding);
      })) {
    return {Highest(columns, [&](const Column& column) { return unit(column) == 1; })[0]};
  }
  // Untitled, the speed comes first and its error after. Winds change sign, and errors do not.
  const bool untitled = std::ranges::all_of(columns, &std::string::empty, &Column::title);
  if ((untitled && (HasNegative(columns[0]) || std::ranges::none_of(columns, HasNegative))) ||
      (HasNegative(columns[0]) && std::ranges::count_if(columns, HasNegative) == 1 &&
       RoleOf(columns[0].title) == Role::kUnknown)) {
    columns.resize(1);
  }
  return columns;
}

}  // namespace

absl::StatusOr<ChosenColumns> ChooseColumns(const Table& table, const Columns& found,
                                            const std::string& wanted) {
  const std::vector<Column>& columns = found.numeric;
  if (!wanted.empty()) {
    const std::vector<std::string> names = SplitLine(wanted, ',');
    if (names.size() != 2 || names[0] == names[1]) {
      return Invalid("--winds-columns is ", Quoted(wanted),
                     "; it must be two titles or numbers, like lat,u or 1,3");
    }
    ASSIGN_OR_RETURN(const Column latitude, NamedColumn(table, columns, names[0]));
    ASSIGN_OR_RETURN(const Column speed, NamedColumn(table, columns, names[1]));
    return ChosenColumns{latitude, speed};
  }
  const std::vector<Column> latitudes = LatitudeCandidates(columns);
  const std::vector<Column> speeds = SpeedCandidates(columns, latitudes[0]);
  if (speeds.empty()) {
    return Invalid("found no eastward wind among ", Labels(table, columns, ", "),
                   "; choose with --winds-columns LATITUDE,SPEED");
  }
  const auto named = std::ranges::find_if(found.titles, NamesWind);
  if (named != found.titles.end() && std::ranges::none_of(columns, NamesWind, &Column::title)) {
    return Invalid("there are no numbers under ", Quoted(absl::StripAsciiWhitespace(*named)),
                   "; if it has formulas, save it from a spreadsheet, or else choose with "
                   "--winds-columns LATITUDE,SPEED");
  }
  if (latitudes.size() == 1 && speeds.size() == 1) return ChosenColumns{latitudes[0], speeds[0]};
  const bool by_latitude = latitudes.size() > 1;
  return Invalid("the ", by_latitude ? "latitude" : "wind", " could be ",
                 Labels(table, by_latitude ? latitudes : speeds, " or "),
                 "; choose one, as in --winds-columns ", latitudes[0].index + 1, ",",
                 (speeds[0].index == latitudes.back().index ? speeds.back() : speeds[0]).index + 1);
}

}  // namespace gasworks::winds
