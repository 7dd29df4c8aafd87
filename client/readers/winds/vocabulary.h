#pragma once

#include <optional>
#include <string>

namespace gasworks::winds {

// What a title or a comment can speak of, in the languages that tables commonly come in.
enum class Term {
  kLatitude,
  kColatitude,
  kPlanetographic,
  kPlanetocentric,
  kDegrees,
  kRadians,
  kSine,
  kSouthPositive,
  kUsualSigns,  // As in "south is negative", which holds other terms' words.
  kEquator,
  kZonal,
  kWind,
  kMean,
  kBound,  // Of a range, such as "max".
  kWestPositive,
  kDirection,
  kOrigin,  // A direction that the wind blows from.
  kUncertainty,
  kOtherQuantity,  // Such as the meridional wind, a longitude or a count.
  kRate,           // Written like a unit of speed, whether or not it is a known one.
  kFactor,         // As in "u x 100", which tables use in both senses.
  kProse,          // As in "wind against latitude", where the order is not that of the columns.
  kTitleStart,     // A word that the rest of its title follows, such as "standard".
  kTitleEnd,       // A word that follows the start of its title, such as "of".
};

// With the signs, letters and digits of typesetters, TeX and East Asian keyboards as ASCII.
std::string PlainText(const std::string& text);

// Whether the text has the term as whole words, in any case, "snake_case" or "camelCase".
bool Mentions(const std::string& text, Term term);

enum class Role { kUnknown, kLatitude, kZonalWind, kWind, kDirection, kOther };

Role RoleOf(std::string title);

struct SpeedUnit {
  std::string name = "m/s";
  double metres_per_second = 1;
};

// The unit that the text declares. In "(0.1 m/s)" and "units of 0.1 m/s" the number is a scale,
// but "peaks at 500 km/h" declares nothing, and in prose neither does "peak 500 km/h".
std::optional<SpeedUnit> SpeedUnitIn(const std::string& text, bool prose = false);

// Whether the text is a unit of speed or angle, and nothing more.
bool IsUnit(const std::string& text);

// 'N', 'S', 'E' or 'W' if the text is that point of the compass, else 0. A lone 'O' stays 'O', as
// it is east in German and west in French.
char CompassPoint(const std::string& text);

}  // namespace gasworks::winds
