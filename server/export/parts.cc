#include "server/export/parts.h"

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>

#include "absl/strings/str_format.h"
#include "proto/support/status.h"
#include "server/encoding/formats.h"
#include "server/export/maps.h"
#include "server/export/output.h"

namespace gasworks {
namespace {

using Output = v1::Output;

constexpr uint32_t kUsualTileWidth = 256;
// At these a pixel is still a hundred times as wide as the steps of a float's directions.
constexpr uint64_t kLargestFace = 1 << 18;
constexpr double kWidestPanorama = 1 << 20;

// From the western edge to the eastern, going east.
double DegreesWide(const v1::Region& region) {
  const double degrees = region.east() - region.west();
  return degrees < 0 ? degrees + 360 : degrees;
}

// From 0 at the top of the whole panorama to 1 at the bottom.
double ShareFromTop(double latitude, const Output& output) {
  const double up =
      output.projection() == Output::EQUAL_AREA ? std::sin(glm::radians(latitude)) : latitude / 90;
  return (1 - (output.flip_vertical() ? -up : up)) / 2;
}

double ShareOfHeight(const Output& output) {
  return std::abs(ShareFromTop(output.region().south(), output) -
                  ShareFromTop(output.region().north(), output));
}

// Degrees that were meant to fall between pixels may miss by their rounding.
double Snapped(double pixels) {
  constexpr double kTolerance = 1e-3;
  return std::abs(pixels - std::round(pixels)) < kTolerance ? std::round(pixels) : pixels;
}

Window RegionWindow(const Output& output) {
  const v1::Region& region = output.region();
  const glm::dvec2 whole(Snapped(output.width() * 360.0 / DegreesWide(region)),
                         Snapped(output.height() / ShareOfHeight(output)));
  const double from_middle = output.mirror() ? output.center_longitude() - region.east()
                                             : region.west() - output.center_longitude();
  const double turns = from_middle / 360 + 0.5;
  const double top =
      std::min(ShareFromTop(region.north(), output), ShareFromTop(region.south(), output));
  return {.whole_size = whole,
          .first_pixel = {Snapped((turns - std::floor(turns)) * whole.x), Snapped(top * whole.y)},
          .wraps = true};
}

absl::Status ResolveRegion(Output& output) {
  const v1::Region& region = output.region();
  if (!IsPanorama(output))
    return Invalid("output.region is a part of a panorama; for a part of a cubemap, use a tile");
  if (region.south() >= region.north()) {
    return Invalid("output.region.south is ", region.south(), "; it must be less than north, ",
                   region.north());
  }
  const double degrees = DegreesWide(region);
  if (degrees <= 0 || degrees > 360) {
    return Invalid("output.region runs from ", region.west(), " to ", region.east(),
                   " degrees east; it must be more than 0 and at most 360 degrees wide");
  }
  const double around = output.width() * 360.0 / degrees;
  const double share = ShareOfHeight(output);
  if (around > kWidestPanorama || share * kWidestPanorama < std::max(output.height(), 1U)) {
    return Invalid(absl::StrFormat(
        "output.region is too small for its pixels; the finest scale is that of a map %.0f pixels "
        "wide, so enlarge the region or lower the width",
        kWidestPanorama));
  }
  if (output.height() == 0) output.set_height(std::max(std::lround(around / 2 * share), 1L));
  return absl::OkStatus();
}

absl::Status CheckLevel(const std::string& path, uint32_t level, const Output& output) {
  if (uint64_t{output.width()} << level <= kLargestFace) return absl::OkStatus();
  return Invalid(path, " is ", level, "; with tiles of ", output.width(), " pixels the finest is ",
                 std::floor(std::log2(1.0 * kLargestFace / output.width())));
}

absl::Status CheckTile(const std::string& path, const v1::Tile& tile, const Output& output) {
  if (tile.face() == v1::Tile::FACE_UNSPECIFIED)
    return Invalid(path, ".face is missing; choose from px, nx, py, ny, pz, nz");
  RETURN_IF_ERROR(CheckLevel(path + ".level", tile.level(), output));
  const uint32_t last = (1U << tile.level()) - 1;
  if (std::max(tile.x(), tile.y()) <= last) return absl::OkStatus();
  return Invalid(path, tile.x() > last ? ".x is " : ".y is ", tile.x() > last ? tile.x() : tile.y(),
                 "; at level ", tile.level(), " it must be between 0 and ", last);
}

// The tiles that the levels subdivide.
std::vector<v1::Tile> RootsOf(const v1::Levels& levels) {
  if (levels.has_within()) return {levels.within()};
  std::vector<v1::Tile> faces;
  for (int face = v1::Tile::PX; face <= v1::Tile::NZ; ++face)
    faces.emplace_back().set_face(static_cast<v1::Tile::Face>(face));
  return faces;
}

absl::Status ResolveLevels(Output& output) {
  v1::Levels& levels = *output.mutable_levels();
  if (!levels.has_last()) levels.set_last(levels.first());
  if (levels.last() < levels.first()) {
    return Invalid("output.levels.last is ", levels.last(), "; it must be at least first, ",
                   levels.first());
  }
  RETURN_IF_ERROR(CheckLevel("output.levels.last", levels.last(), output));
  if (levels.has_within())
    RETURN_IF_ERROR(CheckTile("output.levels.within", levels.within(), output));
  const uint32_t root_level = levels.within().level();
  if (levels.first() < root_level) {
    return Invalid("output.levels.first is ", levels.first(), "; it must be at least ", root_level,
                   ", the level of the tile that they are within");
  }
  if (output.thumbnail_width() > 0)
    return Invalid("output.thumbnail_width cannot be combined with levels; ask for it separately");
  uint64_t files = 0;
  for (uint32_t level = levels.first(); level <= levels.last(); ++level)
    files += RootsOf(levels).size() << 2 * (level - root_level);
  files *= std::max(output.maps_size(), 1);
  if (files <= kMostFiles) return absl::OkStatus();
  return Invalid("output.levels makes ", files, " files; the limit for one request is ", kMostFiles,
                 ", so ask for fewer levels, or for those within one tile at a time");
}

}  // namespace

void ImplyTileOptions(Output& request) {
  if (!IsTiled(request)) return;
  if (request.projection() == Output::PROJECTION_UNSPECIFIED)
    request.set_projection(Output::CUBEMAP);
  if (request.projection() == Output::CUBEMAP && request.layout() == Output::LAYOUT_UNSPECIFIED)
    request.set_layout(Output::FACES);
  if (!request.has_width()) request.set_width(kUsualTileWidth);
}

absl::Status ResolvePart(Output& output) {
  if (!IsPart(output)) {
    return output.border() == 0
               ? absl::OkStatus()
               : Invalid("output.border is for a region or a tile; name one, or leave it out");
  }
  if (InfoOf(output.format()).model)
    return Invalid("output.format is GLB, which holds a whole planet and not a region or a tile");
  for (const int map : output.maps()) {
    if (const MapInfo& info = InfoOf(static_cast<Output::Map>(map)); info.of_rings)
      return Invalid("output.maps: the ", info.Name(), " map has no regions or tiles");
  }
  if (output.has_region()) return ResolveRegion(output);
  if (output.projection() != Output::CUBEMAP || output.layout() != Output::FACES) {
    return Invalid("output.", output.has_tile() ? "tile is" : "levels are",
                   " cut from the separate faces of a cubemap; leave the projection and the layout "
                   "out, or for a part of a panorama use a region");
  }
  return output.has_tile() ? CheckTile("output.tile", output.tile(), output)
                           : ResolveLevels(output);
}

std::vector<v1::Tile> TilesOf(const Output& output) {
  if (output.has_tile()) return {output.tile()};
  std::vector<v1::Tile> tiles;
  if (!output.has_levels()) return tiles;
  for (uint32_t level = output.levels().first(); level <= output.levels().last(); ++level) {
    for (const v1::Tile& root : RootsOf(output.levels())) {
      const uint32_t side = 1U << (level - root.level());
      for (uint32_t i = 0; i < side * side; ++i) {
        v1::Tile& tile = tiles.emplace_back(root);
        tile.set_level(level);
        tile.set_x(root.x() * side + i % side);
        tile.set_y(root.y() * side + i / side);
      }
    }
  }
  return tiles;
}

std::optional<Window> WindowOf(const Output& output) {
  if (!output.has_region() && !output.has_tile()) return std::nullopt;
  const v1::Tile& tile = output.tile();
  const double width = output.width();
  Window window = output.has_region() ? RegionWindow(output)
                                      : Window{glm::dvec2(width * (1U << tile.level())),
                                               width * glm::dvec2(tile.x(), tile.y())};
  window.first_pixel -= static_cast<double>(output.border());
  return window;
}

}  // namespace gasworks
