#pragma once

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "gasworks/v1/image.pb.h"
#include "server/recipe/color.h"

namespace gasworks::fit {

// A planet's colours on an equirectangular grid, in rows from the north.
struct ColorMap {
  static constexpr int kRows = 360;
  static constexpr int kColumns = 2 * kRows;
  static constexpr double kCellDegrees = 180.0 / kRows;
  // Samples along each side of a cell.
  static constexpr int kSupersampling = 2;

  // Of a panorama or a cubemap in one picture.
  static absl::StatusOr<ColorMap> Read(const v1::Image& image);
  // Of a panorama in the RGB format, with kSupersampling times as many rows and columns.
  static ColorMap OfRender(absl::string_view rgb);

  // In degrees. Row 0 has its top edge at 0 and its centre at 0.5.
  static double Latitude(double row) { return 90 - row * kCellDegrees; }
  static double Longitude(double column) { return column * kCellDegrees - 180; }

  // Wraps east to west, and stops at the poles.
  Oklab At(int column, int row) const;

  std::vector<Oklab> cells;
};

// What one latitude is like all round the planet.
struct RowStatistics {
  Oklab mean{0};
  Oklab median{0};
  // The typical distance of a colour from the median, which a lone storm does not raise.
  double texture = 0;
  // The same between neighbours a degree apart, which broad patches do not raise.
  double grain = 0;
};

std::vector<RowStatistics> StatisticsOf(const ColorMap& map);

// A difference of two colours, stretched so that its length is about CIE76's divided by 100.
inline Oklab Perceived(Oklab difference) { return difference * Oklab(1.16F, 3, 3); }

}  // namespace gasworks::fit
