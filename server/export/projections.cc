#include "server/export/projections.h"

#include <algorithm>

#include "server/export/maps.h"
#include "server/export/parts.h"
#include "server/gpu/cube_face.h"
#include "server/planet/sphere.h"

namespace gasworks {
namespace {

constexpr int kEmpty = -1;

struct Grid {
  glm::ivec2 cells;
  std::vector<int> faces;  // In reading order.
};

Grid GridOf(v1::Output::Layout layout, int face) {
  const std::vector<int> in_order = {0, 1, 2, 3, 4, 5};
  switch (layout) {
    case v1::Output::CROSS:
      return {{4, 3}, {kEmpty, 2, kEmpty, kEmpty, 1, 4, 0, 5, kEmpty, 3, kEmpty, kEmpty}};
    case v1::Output::ROW:
      return {{6, 1}, in_order};
    case v1::Output::COLUMN:
      return {{1, 6}, in_order};
    case v1::Output::GRID_3X2:
      return {{3, 2}, in_order};
    case v1::Output::GRID_2X3:
      return {{2, 3}, in_order};
    default:
      return {{1, 1}, {face}};
  }
}

// From an engine's direction to ours. Longitude 0 is +X in all of them, and north is up.
glm::mat3 ToPlanetFrame(v1::Output::Axes axes) {
  const glm::vec3 x(1, 0, 0);
  const glm::vec3 y(0, 1, 0);
  const glm::vec3 z(0, 0, 1);
  switch (axes) {
    case v1::Output::Y_UP_LEFT_HANDED:
      return {x, y, -z};
    case v1::Output::Z_UP_RIGHT_HANDED:
      return {x, -z, y};
    case v1::Output::Z_UP_LEFT_HANDED:
      return {x, z, y};
    default:
      return {x, y, z};
  }
}

std::vector<glm::vec4> CellBases(const Grid& grid, v1::Output::Axes axes) {
  std::vector<glm::vec4> columns;
  for (const int face : grid.faces) {
    const glm::mat3 basis = ToPlanetFrame(axes) * gpu::FaceBasis(std::max(face, 0));
    for (int i = 0; i < 3; ++i) columns.emplace_back(basis[i], face == kEmpty ? 0 : 1);
  }
  return columns;
}

float Sign(bool reversed) { return reversed ? -1 : 1; }

}  // namespace

glm::ivec2 MapSize(const v1::Output& output) {
  if (output.projection() != v1::Output::CUBEMAP || IsPart(output))
    return {output.width() + 2 * output.border(), output.height() + 2 * output.border()};
  return GridOf(output.layout(), 0).cells * static_cast<int>(output.width());
}

Projection ProjectMaps(const v1::Output& output, const std::vector<v1::Output::Map>& maps,
                       int face) {
  const bool cubemap = output.projection() == v1::Output::CUBEMAP;
  const Grid grid =
      GridOf(output.layout(), output.has_tile() ? output.tile().face() - v1::Tile::PX : face);
  const std::optional<Window> window = WindowOf(output);
  const glm::ivec2 size = MapSize(output);
  // A normal's red points to the picture's right. A picture stored upside down is turned back by
  // its loader, so its green stays as it is.
  Projection projection{
      .shader = {{"export/maps.frag"},
                 {{"CUBEMAP", cubemap},
                  {"EQUAL_AREA", output.projection() == v1::Output::EQUAL_AREA}}},
      .uniforms = {{"mapSigns", glm::vec2(Sign(output.mirror()), Sign(output.flip_vertical()))},
                   {"normalSigns", glm::vec2(Sign(output.mirror()), Sign(output.green_down()))},
                   {"centerLongitude", glm::radians(output.center_longitude())},
                   {"cellCount", glm::vec2(grid.cells)},
                   {"cellBases", CellBases(grid, output.axes())}},
      .width = size.x,
      .height = size.y,
      .pixels_around = (window ? window->whole_size.x : output.width()) * (cubemap ? kPi : 1),
      .surface_samples = std::ranges::count(maps, v1::Output::NORMAL) > 0 ? 4 : 1,
      .window = window,
      .latitude_span = output.projection() == v1::Output::EQUIRECT ? kPi / 2 : 0.0};
  for (const MapInfo& info : AllMaps()) {
    if (info.of_rings) continue;
    const auto place = std::ranges::find(maps, info.map);
    projection.shader.defines["MAP_" + v1::Output::Map_Name(info.map)] =
        place == maps.end() ? 0 : static_cast<int>(place - maps.begin()) + 1;
  }
  return projection;
}

Projection ProjectRings(const v1::Output& output, const Image& image) {
  // The strip is the same upside down, and the plane is never mirrored.
  const bool plane = image.map == v1::Output::RING_PLANE;
  const glm::vec2 signs(Sign(!plane && output.ring_inner_right()), Sign(image.bottom_up));
  return {.shader = {{"export/rings.frag"}, {{"PLANE", plane}}},
          .uniforms = {{"pictureSigns", signs}},
          .width = image.raster.width,
          .height = image.raster.height,
          .pixels_around = 1.0 * image.raster.width};
}

}  // namespace gasworks
