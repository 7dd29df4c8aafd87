#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/readers/winds/columns.h"
#include "client/readers/winds/vocabulary.h"

namespace gasworks::winds {

// A chosen column's quantities, one for each measurement, and what the table says about them.
struct Series {
  std::string title;
  std::vector<Quantity> quantities;
  std::vector<std::string> notes;
  // The title of a column of words that gives the direction, if there is one.
  std::string direction_title;
};

struct LatitudeConvention {
  // Degrees north, in the same system.
  double Convert(const Quantity& quantity) const;
  // Like "planetographic colatitude in radians".
  std::string Name() const;

  enum { kDegrees, kRadians, kSine } measure = kDegrees;
  bool colatitude = false;
  bool planetographic = false;
  bool south_positive = false;
};

struct SpeedConvention {
  // Metres per second eastward. A unit in the cell wins, unless the user has chosen one.
  double Convert(const Quantity& quantity) const;

  SpeedUnit unit;
  bool chosen = false;
  bool assumed = false;  // Neither the table nor the user names a unit.
  bool west_positive = false;
  char meaning_of_o = 'E';
};

// Each of these goes by the user's choice, `wanted`, unless that is empty; then by the cells, the
// title and the notes. It refuses, naming the flag, where those leave two readings.
absl::StatusOr<LatitudeConvention> LatitudeConventionOf(const Series& series,
                                                        const std::string& wanted);
absl::StatusOr<SpeedConvention> SpeedConventionOf(const Series& series, const std::string& wanted);

// Settles numbers like "3,570" in a column whose values are at most `largest`.
absl::Status ResolveThousands(const Table& table, double largest, const std::string& wanted,
                              std::vector<Quantity>& quantities);

}  // namespace gasworks::winds
