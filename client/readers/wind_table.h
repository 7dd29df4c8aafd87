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

// Reads latitudes and speeds from a table as scientists and spreadsheets save them; see
// docs/artists.md. Returns them from south to north, averaged to quarter degrees if there are more
// than a recipe holds. Errors start with `name`, and the line if one is at fault.
absl::StatusOr<std::vector<WindSample>> ReadWindTable(const std::string& name,
                                                      const std::string& bytes);

}  // namespace gasworks
