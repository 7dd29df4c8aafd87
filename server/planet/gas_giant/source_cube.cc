#include "server/planet/gas_giant/source_cube.h"

#include <algorithm>
#include <cmath>
#include <glm/trigonometric.hpp>
#include <utility>

#include "proto/support/status.h"
#include "server/gpu/cube_face.h"
#include "server/gpu/texture.h"
#include "server/image/decode.h"
#include "server/planet/cube_layout.h"
#include "server/planet/sphere.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kSmallestSide = 64;

glm::vec2 PanoramaPlace(glm::dvec3 direction) {
  return {0.5 + LongitudeOf(direction) / (2 * kPi), 0.5 - LatitudeOf(direction) / kPi};
}

// Takes a direction on the planet to that in a picture which is turned, mirrored or flipped.
glm::mat3 ToPictureFrame(const v1::Image& image) {
  const auto angle = static_cast<float>(glm::radians(image.center_longitude()));
  const float north = image.flip_vertical() ? -1 : 1;
  const float east = image.mirror() ? -1 : 1;
  return {{std::cos(angle), 0, east * std::sin(angle)},
          {0, north, 0},
          {-std::sin(angle), 0, east * std::cos(angle)}};
}

absl::StatusOr<std::vector<Picture>> CutFaces(const v1::Image& image, const CubeLayout& layout,
                                              int max_side) {
  ASSIGN_OR_RETURN(const Picture whole, Decode(image, layout.cells * max_side));
  const glm::ivec2 size = glm::ivec2(whole.width, whole.height) / layout.cells;
  if (size * layout.cells != glm::ivec2(whole.width, whole.height)) {
    return Invalid(NameOf(image), " does not divide into the ", layout.cells.x, " x ",
                   layout.cells.y, " cells of the layout ", v1::Image::Layout_Name(layout.name));
  }
  std::vector<Picture> faces(gpu::kCubeFaces, {size.x, size.y, {}});
  for (int face = 0; face < gpu::kCubeFaces; ++face) {
    for (int i = 0; i < size.x * size.y; ++i) {
      const glm::ivec2 pixel = layout.PixelOf(face, {i % size.x, i / size.x}, size);
      faces[face].pixels.push_back(whole.At(pixel.x, pixel.y));
    }
  }
  return faces;
}

// One panorama, or six faces.
absl::StatusOr<std::vector<Picture>> DecodeSource(const v1::Clouds& clouds, int max_side) {
  if (const CubeLayout* layout = FindCubeLayout(clouds.source(0).layout()))
    return CutFaces(clouds.source(0), *layout, max_side);
  std::vector<Picture> pictures;
  for (const v1::Image& image : clouds.source()) {
    ASSIGN_OR_RETURN(pictures.emplace_back(),
                     Decode(image, max_side * (clouds.source_size() == 1 ? 4 : 1)));
  }
  return pictures;
}

Rgb ColorToward(const std::vector<Picture>& pictures, glm::vec3 direction) {
  if (pictures.size() == 1) return pictures[0].Sample(PanoramaPlace(direction), true);
  const FacePlace place = FacePlaceOf(direction);
  return pictures[place.face].Sample(place.uv, false);
}

}  // namespace

absl::StatusOr<std::optional<SourceCube>> LoadSourceCube(const v1::Clouds& clouds, int max_side) {
  if (clouds.source().empty()) return std::nullopt;
  const absl::StatusOr<std::vector<Picture>> pictures = DecodeSource(clouds, max_side);
  RETURN_IF_ERROR(Prefixed(pictures.status(), "gas_giant.clouds.source: "));
  const glm::ivec2 faces_across = pictures->size() == 1 ? glm::ivec2(4, 2) : glm::ivec2(1);
  int side = kSmallestSide;
  for (const Picture& picture : *pictures)
    side = std::max({side, picture.width / faces_across.x, picture.height / faces_across.y});

  SourceCube cube{.side = std::min(side, std::max(max_side, kSmallestSide))};
  for (int face = 0; face < gpu::kCubeFaces; ++face) {
    const glm::mat3 basis = ToPictureFrame(clouds.source(0)) * gpu::FaceBasis(face);
    for (int y = 0; y < cube.side; ++y) {
      for (int x = 0; x < cube.side; ++x) {
        const glm::vec2 uv = (glm::vec2(x, y) + 0.5F) / static_cast<float>(cube.side);
        cube.texels.push_back(
            ToPixel(ColorToward(*pictures, basis * glm::vec3(uv * 2.0F - 1.0F, 1))));
      }
    }
  }
  return cube;
}

}  // namespace gasworks::gas_giant
