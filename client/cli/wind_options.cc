#include "client/cli/wind_options.h"

#include <algorithm>
#include <cmath>
#include <iostream>
#include <set>

#include "absl/strings/str_format.h"
#include "client/readers/user_file.h"
#include "proto/support/status.h"
#include "proto/support/text.h"

namespace gasworks::cli {
namespace {

// A table that reaches this latitude covers its pole, toward which its winds die away.
constexpr double kPolarLatitude = 60;

std::string LatitudeText(double degrees) {
  return absl::StrFormat("%.4g%s", std::abs(degrees), degrees < 0 ? " S" : degrees > 0 ? " N" : "");
}

// A batch reads the table again for each seed.
void TellOnce(const std::string& path, const std::string& note) {
  static std::set<std::string> told;
  if (told.insert(note).second) std::cerr << "gasworks: " << OneLine(path) << ": " << note << "\n";
}

}  // namespace

absl::Status AddWinds(const Arguments& arguments,
                      const std::function<absl::StatusOr<double>()>& oblateness,
                      RecipeDraft& draft) {
  const std::string& path = arguments.winds_from;
  if (path.empty()) {
    return arguments.wind_table == WindTableOptions()
               ? absl::OkStatus()
               : Invalid("an option for reading a wind table needs --winds-from");
  }
  ASSIGN_OR_RETURN(const std::string bytes, ReadUserFile(path));
  ASSIGN_OR_RETURN(WindTable table, ReadWindTable(path, bytes, arguments.wind_table));
  std::vector<WindSample>& samples = table.samples;
  const WindSample peak =
      std::ranges::max(samples, {}, [](WindSample sample) { return std::abs(sample.speed); });
  std::vector<std::string> notes = {absl::StrFormat(
      "read %s: %d latitudes from %s to %s, with a peak of %.4g m/s at %s", table.reading,
      samples.size(), LatitudeText(samples.front().latitude), LatitudeText(samples.back().latitude),
      peak.speed, LatitudeText(peak.latitude))};
  const bool covers_south = samples.front().latitude <= -kPolarLatitude;
  const bool covers_north = samples.back().latitude >= kPolarLatitude;

  if (table.planetographic) {
    ASSIGN_OR_RETURN(const double flattening, oblateness());
    for (WindSample& sample : samples)
      sample.latitude = ToPlanetocentric(sample.latitude, flattening);
    notes.push_back(absl::StrCat("converted the latitudes to planetocentric, for an oblateness of ",
                                 flattening, "; --winds-latitude planetocentric keeps them"));
  }
  const double south = covers_south ? -90 : samples.front().latitude;
  const double north = covers_north ? 90 : samples.back().latitude;
  if (!covers_south || !covers_north) {
    notes.push_back(
        absl::StrCat("the table covers only part of the planet; the preset's winds stay ",
                     covers_south ? "" : "south of " + LatitudeText(south),
                     covers_south || covers_north ? "" : " and ",
                     covers_north ? "" : "north of " + LatitudeText(north)));
  }

  const auto edit = [&](const char* field, const std::function<void(v1::Jets&)>& change) {
    return draft.Edit(absl::StrCat("gas_giant.jets.", field), [&](v1::Recipe& recipe) {
      change(*recipe.mutable_gas_giant()->mutable_jets());
    });
  };
  RETURN_IF_ERROR(edit("profile", [&](v1::Jets& jets) {
    jets.clear_profile();
    for (const WindSample& sample : samples) {
      v1::Jets::Sample& entry = *jets.add_profile();
      entry.set_latitude(sample.latitude);
      entry.set_speed(sample.speed);
    }
  }));
  RETURN_IF_ERROR(edit("profile_south", [&](v1::Jets& jets) { jets.set_profile_south(south); }));
  RETURN_IF_ERROR(edit("profile_north", [&](v1::Jets& jets) { jets.set_profile_north(north); }));
  for (const std::string& note : notes) TellOnce(path, note);
  return absl::OkStatus();
}

}  // namespace gasworks::cli
