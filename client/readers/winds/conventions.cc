#include "client/readers/winds/conventions.h"

#include <re2/re2.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::winds {
namespace {

constexpr double kDegreesPerRadian = 180 / std::numbers::pi;

bool AnyMentions(const std::vector<std::string>& texts, Term term) {
  return std::ranges::any_of(texts, [&](const std::string& text) { return Mentions(text, term); });
}

bool ReversesSign(const std::string& text, Term reversed) {
  return Mentions(text, reversed) && !Mentions(text, Term::kUsualSigns);
}

bool HasSigns(const Series& series) {
  return std::ranges::any_of(series.quantities, [](const Quantity& quantity) {
    return quantity.value < 0 || quantity.compass != 0;
  });
}

// Whether the values run one way, and then over the same ground again.
bool RunsTwice(const std::vector<Quantity>& quantities) {
  const auto end_of_run = [&](auto start) {
    return std::max(
        std::ranges::is_sorted_until(start, quantities.end(), std::less(), &Quantity::value),
        std::ranges::is_sorted_until(start, quantities.end(), std::greater(), &Quantity::value));
  };
  const auto middle = end_of_run(quantities.begin());
  // The first run takes both of the rows at the turn, if those are equal.
  if (middle - quantities.begin() < 3 || quantities.end() - middle < 2 ||
      end_of_run(middle) != quantities.end())
    return false;
  const auto [low, high] = std::minmax({quantities.front().value, middle[-1].value});
  return std::max(low, std::min(middle->value, quantities.back().value)) <
         std::min(high, std::max(middle->value, quantities.back().value));
}

// The units that the notes declare, by name. A note that starts with the column's title, as in ECSV
// and netCDF, wins; then those beside a word for the wind.
std::map<std::string, SpeedUnit> UnitsInNotes(const Series& series) {
  const RE2 about_column(
      absl::StrCat(R"(^\W*(?:name: *)?)", RE2::QuoteMeta(series.title), " *[:,]"), RE2::Quiet);
  std::map<std::string, SpeedUnit> of_wind;
  std::map<std::string, SpeedUnit> others;
  for (const std::string& note : series.notes) {
    if (!series.title.empty() && RE2::PartialMatch(note, about_column)) {
      if (const auto unit = SpeedUnitIn(note, /*prose=*/true)) return {{unit->name, *unit}};
    }
    for (const absl::string_view part : absl::StrSplit(note, absl::ByAnyChar(",;\t"))) {
      const std::string clause(part);
      const std::optional<SpeedUnit> unit = SpeedUnitIn(clause, /*prose=*/true);
      if (!unit) continue;
      const bool names_wind = Mentions(clause, Term::kWind) || Mentions(clause, Term::kZonal);
      (names_wind && !Mentions(clause, Term::kUncertainty) ? of_wind : others)[unit->name] = *unit;
    }
  }
  return of_wind.empty() ? others : of_wind;
}

// The decimal mark that the quantities show, if they show just one.
char DecimalMarkOf(const std::vector<Quantity>& quantities) {
  std::set<char> marks;
  for (const Quantity& quantity : quantities) marks.insert(quantity.decimal_mark);
  marks.erase(0);
  return marks.size() == 1 ? *marks.begin() : 0;
}

// 0 if the table leaves it open. `doubtful` is a number with the mark in question.
char GuessDecimalMark(const Table& table, double largest, const std::vector<Quantity>& column,
                      const Quantity& doubtful) {
  const char mark = doubtful.ambiguous_mark;
  const char other = mark == '.' ? ',' : '.';
  if (const char shown = DecimalMarkOf(column)) return shown;
  const auto too_large = [&](const Quantity& quantity) {
    return quantity.ambiguous_mark == mark && std::abs(1000 * quantity.value) > largest;
  };
  const bool in_range = std::ranges::none_of(column, too_large);
  if (table.separator == 0 || (mark == '.' && !in_range)) return in_range ? '.' : mark;

  // A program that writes "3,570" with its last zero would write "180,000", and not "180".
  const auto bare = [](const Quantity& q) { return q.ambiguous_mark == 0 && q.value != 0; };
  const auto padded = [](const Quantity& q) {
    return q.ambiguous_mark != 0 && std::llround(1000 * q.value) % 10 == 0;
  };
  if (std::ranges::any_of(column, bare) && std::ranges::any_of(column, padded)) return other;
  if (!in_range) return mark;
  std::vector<Quantity> all;
  for (const Row& row : table.rows) {
    if (row.CountNumbers() < 2) continue;
    for (const Cell& cell : row.cells) {
      if (cell.quantity) all.push_back(*cell.quantity);
    }
  }
  if (const char shown = DecimalMarkOf(all)) return shown;
  if (table.separator == ',' || (mark == '.' && table.separator != ';')) return '.';
  return 0;
}

}  // namespace

double LatitudeConvention::Convert(const Quantity& quantity) const {
  double degrees = quantity.value;
  if (measure == kRadians) degrees *= kDegreesPerRadian;
  if (measure == kSine) degrees = std::asin(degrees) * kDegreesPerRadian;
  if (quantity.compass == 'N') return degrees;
  if (quantity.compass == 'S') return -std::abs(degrees);
  if (colatitude) degrees = 90 - degrees;
  return south_positive ? -degrees : degrees;
}

std::string LatitudeConvention::Name() const {
  return absl::StrCat(measure == kSine ? "the sine of " : "",
                      planetographic ? "planetographic " : "",
                      colatitude ? "colatitude" : "latitude",
                      measure == kSine      ? ""
                      : measure == kRadians ? " in radians"
                                            : " in degrees",
                      !south_positive ? ""
                      : colatitude    ? " from the south pole"
                                      : " south");
}

double SpeedConvention::Convert(const Quantity& quantity) const {
  const bool own_unit = !chosen && !quantity.unit.empty();
  const double speed =
      quantity.value *
      (own_unit ? SpeedUnitIn(quantity.unit).value_or(unit) : unit).metres_per_second;
  const char compass = quantity.compass == 'O' ? meaning_of_o : quantity.compass;
  if (compass == 'W') return -std::abs(speed);
  return compass != 'E' && west_positive ? -speed : speed;
}

absl::StatusOr<LatitudeConvention> LatitudeConventionOf(const Series& series,
                                                        const std::string& wanted) {
  const std::vector<std::string> known = {"degrees",        "radians",    "sine",
                                          "latitude",       "colatitude", "planetocentric",
                                          "planetographic", "north",      "south"};
  const std::set<std::string> words =
      absl::StrSplit(absl::AsciiStrToLower(wanted), absl::ByAnyChar(", "), absl::SkipEmpty());
  for (const std::string& word : words) {
    if (std::ranges::count(known, word) == 0)
      return Invalid("--winds-latitude has ", Quoted(word), "; ", Suggestion(word, known));
  }
  const auto [low, high] = std::ranges::minmax(series.quantities, {}, &Quantity::value);
  const double largest = std::max(-low.value, high.value);
  const std::string title = series.title + " " + high.unit;
  const auto titled = [&](Term term) { return Mentions(title, term); };
  const auto noted = [&](Term term) { return AnyMentions(series.notes, term); };
  // The user's word for or against, or else what the table says.
  const auto either = [&](const char* yes, const char* no, bool guess) {
    return words.contains(yes) || (guess && !words.contains(no));
  };

  LatitudeConvention convention;
  // Rounded in the file, a right angle can be a little over.
  const double right_angle = std::numbers::pi / 2 + 0.005;
  const bool fits_radians = largest <= (low.value >= 0 ? 2 : 1) * right_angle;
  const bool degrees = words.contains("degrees") || titled(Term::kDegrees);
  if (words.contains("sine") || (titled(Term::kSine) && !degrees)) {
    convention.measure = LatitudeConvention::kSine;
  } else if (either(
                 "radians", "degrees",
                 titled(Term::kRadians) || (!degrees && fits_radians && noted(Term::kRadians)))) {
    convention.measure = LatitudeConvention::kRadians;
  } else if (!degrees && !noted(Term::kDegrees) && fits_radians && series.quantities.size() > 4) {
    return Invalid("no latitude is beyond ", largest,
                   ", so they may be radians; give --winds-latitude radians or degrees");
  }

  const double pole = convention.measure == LatitudeConvention::kRadians ? right_angle : 90;
  const size_t beyond = std::ranges::count_if(
      series.quantities, [&](const Quantity& quantity) { return quantity.value > pole; });
  const bool like_colatitude = low.value >= 0 && high.value <= 2 * pole && beyond >= 2 &&
                               10 * beyond > series.quantities.size();
  convention.colatitude =
      either("colatitude", "latitude",
             titled(Term::kColatitude) || (noted(Term::kColatitude) && low.value >= 0 &&
                                           (like_colatitude || !titled(Term::kLatitude))));
  if (like_colatitude && !convention.colatitude && !words.contains("latitude")) {
    return Invalid("the latitudes run from ", low.value, " to ", high.value,
                   "; if they count from the north pole, give --winds-latitude colatitude");
  }
  convention.south_positive = either(
      "south", "north",
      ReversesSign(title, Term::kSouthPositive) ||
          std::ranges::any_of(series.notes, [](const std::string& note) {
            // In a note, "20 deg S" is a place.
            return ReversesSign(note, Term::kSouthPositive) &&
                   (absl::StrContains(note, "positive") || Mentions(note, Term::kColatitude));
          }));
  if (!HasSigns(series) && RunsTwice(series.quantities) && !convention.colatitude &&
      !words.contains("north") && !words.contains("south")) {
    return Invalid(
        "the latitudes come twice and have no signs; mark the southern ones with - or S, or give "
        "--winds-latitude north if there are none");
  }

  const bool system_titled = titled(Term::kPlanetographic) || titled(Term::kPlanetocentric);
  const auto says = [&](Term term) { return system_titled ? titled(term) : noted(term); };
  if (says(Term::kPlanetographic) && says(Term::kPlanetocentric) &&
      !words.contains("planetographic") && !words.contains("planetocentric")) {
    return Invalid(
        "it speaks of two systems of latitude; give --winds-latitude planetographic or "
        "planetocentric");
  }
  convention.planetographic =
      either("planetographic", "planetocentric", says(Term::kPlanetographic));
  return convention;
}

absl::StatusOr<SpeedConvention> SpeedConventionOf(const Series& series, const std::string& wanted) {
  SpeedConvention convention;
  std::set<char> points;
  std::optional<SpeedUnit> unit = SpeedUnitIn(series.title);
  for (const Quantity& quantity : series.quantities) {
    points.insert(quantity.compass);
    if (!unit && !quantity.unit.empty()) unit = SpeedUnitIn(quantity.unit);
  }
  if (points.contains('O') && points.contains('E') == points.contains('W'))
    return Invalid("\"O\" is east in some languages and west in others; write E and W");
  convention.meaning_of_o = points.contains('E') ? 'W' : 'E';
  const auto westward = [](const std::string& text) {
    return ReversesSign(text, Term::kWestPositive);
  };
  convention.west_positive = westward(series.title) || std::ranges::any_of(series.notes, westward);

  bool directed = false;
  if (!wanted.empty()) {
    const size_t last = wanted.find_last_of(", ") + 1;
    const char point = CompassPoint(wanted.substr(last));
    directed = point == 'E' || point == 'W';
    if (directed) convention.west_positive = point == 'W';
    if (!directed || last > 0) {
      unit = SpeedUnitIn("(" + wanted);  // In brackets, any number is a scale.
      convention.chosen = true;
      if (!unit) {
        return Invalid("--winds-unit is ", Quoted(wanted),
                       "; it must be like m/s, km/h, knots or \"0.1 m/s westward\"");
      }
    }
  }
  if (!directed && !series.direction_title.empty() && !HasSigns(series)) {
    return Invalid(
        "the directions under ", Quoted(series.direction_title),
        " are not E and W; write those, or give --winds-unit eastward to pass them over");
  }
  if (!unit && Mentions(series.title, Term::kRate)) {
    return Invalid("the unit in ", Quoted(series.title),
                   " is not a known speed; convert the table, or give --winds-unit");
  }
  if (!convention.chosen && Mentions(series.title, Term::kFactor)) {
    return Invalid("the factor in ", Quoted(series.title),
                   " could multiply or divide; give the unit, as in --winds-unit \"0.1 m/s\"");
  }
  if (!unit) {
    const std::map<std::string, SpeedUnit> noted = UnitsInNotes(series);
    if (noted.size() > 1) {
      return Invalid("the speeds could be in ", noted.begin()->first, " or ", noted.rbegin()->first,
                     "; give --winds-unit");
    }
    if (!noted.empty()) unit = noted.begin()->second;
  }
  convention.assumed = !unit;
  convention.unit = unit.value_or(SpeedUnit());
  return convention;
}

absl::Status ResolveThousands(const Table& table, double largest, const std::string& wanted,
                              std::vector<Quantity>& quantities) {
  if (!wanted.empty() && wanted != "point" && wanted != "comma")
    return Invalid("--winds-decimal is ", Quoted(wanted), "; it must be point or comma");
  const auto doubtful = std::ranges::find_if(quantities, &Quantity::ambiguous_mark);
  if (doubtful == quantities.end()) return absl::OkStatus();
  const char mark = wanted.empty()      ? GuessDecimalMark(table, largest, quantities, *doubtful)
                    : wanted == "point" ? '.'
                                        : ',';
  if (mark == 0) {
    return Invalid("a number could be ", doubtful->value, " or ", 1000 * doubtful->value,
                   "; give the decimal mark with --winds-decimal point or comma");
  }
  for (Quantity& quantity : quantities) {
    if (quantity.ambiguous_mark != 0 && quantity.ambiguous_mark != mark)
      quantity.value = std::round(1000 * quantity.value);
  }
  return absl::OkStatus();
}

}  // namespace gasworks::winds
