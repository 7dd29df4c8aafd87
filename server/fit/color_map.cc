#include "server/fit/color_map.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <optional>
#include <utility>

#include "absl/strings/strip.h"
#include "proto/support/status.h"
#include "server/gpu/texture.h"
#include "server/image/decode.h"
#include "server/planet/cube_layout.h"
#include "server/planet/gas_giant/source_cube.h"
#include "server/planet/resolve.h"
#include "server/planet/sphere.h"

namespace gasworks::fit {
namespace {

constexpr int kSamples = ColorMap::kSupersampling;

// `color_at` takes a sample's column and row.
template <typename ColorAt>
ColorMap Averaged(ColorAt color_at) {
  ColorMap map;
  for (int row = 0; row < ColorMap::kRows; ++row) {
    for (int column = 0; column < ColorMap::kColumns; ++column) {
      Rgb sum(0);
      for (int i = 0; i < kSamples * kSamples; ++i)
        sum += color_at(kSamples * column + i % kSamples, kSamples * row + i / kSamples);
      map.cells.push_back(ToOklab(sum / static_cast<float>(kSamples * kSamples)));
    }
  }
  return map;
}

// A photograph of a disc would give a planet with black poles, and no hint of why.
absl::Status CheckShape(const v1::Image& examined) {
  constexpr double kMostStretch = 1.35;
  const double stretch = examined.width() / (2.0 * examined.height());
  if (examined.layout() != v1::Image::PANORAMA || std::max(stretch, 1 / stretch) <= kMostStretch)
    return absl::OkStatus();
  return Invalid(NameOf(examined), " is ", examined.width(), " x ", examined.height(),
                 ", where a map is 2:1; if it does cover the whole planet, set its layout to "
                 "panorama");
}

// The picture is read as a cloud picture is, so that both take the same files.
absl::StatusOr<gas_giant::SourceCube> CubeOf(const v1::Image& image) {
  constexpr int kSide = 512;
  v1::Recipe holder;
  *holder.mutable_gas_giant()->mutable_clouds()->add_source() = image;
  ASSIGN_OR_RETURN(holder, Resolve(holder));
  const v1::Clouds& clouds = holder.gas_giant().clouds();
  if (image.layout() == v1::Image::LAYOUT_UNSPECIFIED && clouds.source(0).has_width())
    RETURN_IF_ERROR(CheckShape(clouds.source(0)));
  ASSIGN_OR_RETURN(auto cube, gas_giant::LoadSourceCube(clouds, kSide));
  return std::move(cube).value_or(gas_giant::SourceCube());
}

float Median(std::vector<float> values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

}  // namespace

absl::StatusOr<ColorMap> ColorMap::Read(const v1::Image& image) {
  const absl::StatusOr<gas_giant::SourceCube> cube = CubeOf(image);
  if (!cube.ok()) {
    absl::string_view message = cube.status().message();
    absl::ConsumePrefix(&message, "gas_giant.clouds.source");
    absl::ConsumePrefix(&message, "[0]");
    const bool has_path = message.size() < cube.status().message().size();
    return absl::Status(cube.status().code(), absl::StrCat(has_path ? "map" : "map: ", message));
  }
  std::vector<Picture> faces;
  const int texels = cube->side * cube->side;
  for (auto first = cube->texels.begin(); std::ssize(faces) < gpu::kCubeFaces; first += texels)
    faces.push_back({cube->side, cube->side, {first, first + texels}});
  return Averaged([&](int x, int y) {
    const FacePlace place = FacePlaceOf(Direction(glm::radians(Latitude((y + 0.5) / kSamples)),
                                                  glm::radians(Longitude((x + 0.5) / kSamples))));
    return faces[place.face].Sample(place.uv, false);
  });
}

ColorMap ColorMap::OfRender(absl::string_view rgb) {
  return Averaged([&](int x, int y) {
    const size_t at = 3 * (static_cast<size_t>(y) * kSamples * kColumns + x);
    return Rgb(SrgbByteToLinear(rgb[at]), SrgbByteToLinear(rgb[at + 1]),
               SrgbByteToLinear(rgb[at + 2]));
  });
}

Oklab ColorMap::At(int column, int row) const {
  return cells[std::clamp(row, 0, kRows - 1) * kColumns +
               (column % kColumns + kColumns) % kColumns];
}

std::vector<RowStatistics> StatisticsOf(const ColorMap& map) {
  std::vector<RowStatistics> rows(ColorMap::kRows);
  std::vector<float> values(ColorMap::kColumns);
  for (int row = 0; row < ColorMap::kRows; ++row) {
    RowStatistics& statistics = rows[row];
    for (int axis = 0; axis < 3; ++axis) {
      for (int x = 0; x < ColorMap::kColumns; ++x) {
        values[x] = map.At(x, row)[axis];
        statistics.mean[axis] += values[x] / ColorMap::kColumns;
      }
      statistics.median[axis] = Median(values);
    }
    for (int x = 0; x < ColorMap::kColumns; ++x)
      values[x] = glm::length(Perceived(map.At(x, row) - statistics.median));
    statistics.texture = Median(values);
    const double parallel = std::max(std::cos(glm::radians(ColorMap::Latitude(row + 0.5))), 0.1);
    const auto degree = static_cast<int>(std::lround(1 / (ColorMap::kCellDegrees * parallel)));
    for (int x = 0; x < ColorMap::kColumns; ++x)
      values[x] = glm::length(Perceived(map.At(x, row) - map.At(x + degree, row)));
    statistics.grain = Median(values);
  }
  return rows;
}

}  // namespace gasworks::fit
