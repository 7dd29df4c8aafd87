#include "server/planet/gas_giant/source_cube.h"

#include <algorithm>

#include "proto/support/status.h"
#include "server/gpu/cube_face.h"
#include "server/gpu/texture.h"
#include "server/planet/sphere.h"
#include "server/recipe/decode.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kSmallestSide = 64;

glm::vec2 PanoramaPlace(glm::dvec3 direction) {
  return {0.5 + LongitudeOf(direction) / (2 * kPi), 0.5 - LatitudeOf(direction) / kPi};
}

}  // namespace

absl::StatusOr<std::optional<SourceCube>> LoadSourceCube(const v1::Clouds& clouds, int max_side) {
  if (clouds.source().empty()) return std::nullopt;
  const bool panorama = clouds.source_size() == 1;
  const int faces_across = panorama ? 4 : 1;
  std::vector<Picture> pictures;
  int side = kSmallestSide;
  for (const v1::Image& image : clouds.source()) {
    absl::StatusOr<Picture> picture = Decode(image, max_side * faces_across);
    RETURN_IF_ERROR(Prefixed(picture.status(), "gas_giant.clouds.source: "));
    side = std::max({side, picture->width / faces_across, picture->height / (panorama ? 2 : 1)});
    pictures.push_back(*std::move(picture));
  }

  SourceCube cube{.side = std::min(side, std::max(max_side, kSmallestSide))};
  for (int face = 0; face < gpu::kCubeFaces; ++face) {
    const glm::mat3 basis = gpu::FaceBasis(face);
    for (int y = 0; y < cube.side; ++y) {
      for (int x = 0; x < cube.side; ++x) {
        const glm::vec2 uv = (glm::vec2(x, y) + 0.5F) / static_cast<float>(cube.side);
        const glm::vec3 direction = basis * glm::vec3(uv * 2.0F - 1.0F, 1);
        cube.texels.push_back(ToPixel(panorama ? pictures[0].Sample(PanoramaPlace(direction), true)
                                               : pictures[face].Sample(uv, false)));
      }
    }
  }
  return cube;
}

}  // namespace gasworks::gas_giant
