#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace gasworks {

struct WindSample {
  double latitude;  // Degrees.
  double speed;     // m/s eastward.

  bool operator==(const WindSample&) const = default;
};

// The --winds-* flags as they were typed. Each one that is not empty replaces a guess.
struct WindTableOptions {
  std::string columns;
  std::string unit;
  std::string latitude;
  std::string decimal;
  std::string data_in;
  std::string sheet;

  bool operator==(const WindTableOptions&) const = default;
};

struct WindTable {
  // From south to north, averaged to quarter degrees if there are more than a recipe holds.
  std::vector<WindSample> samples;
  bool planetographic = false;
  // For the user: the columns and units that were read.
  std::string reading;
};

// Reads latitudes and speeds from text or a workbook, as scientists and spreadsheets save them; see
// docs/wind-tables.md. Errors start with `name`, and the line if one is at fault.
absl::StatusOr<WindTable> ReadWindTable(const std::string& name, const std::string& bytes,
                                        const WindTableOptions& options = {});

// In degrees, on a body whose polar radius is shorter by the share `oblateness`.
double ToPlanetocentric(double planetographic, double oblateness);

}  // namespace gasworks
