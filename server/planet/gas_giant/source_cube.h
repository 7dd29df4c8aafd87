#pragma once

#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/gas_giant.pb.h"
#include "server/image/picture.h"

namespace gasworks::gas_giant {

// An artist's panorama or six faces as one sRGB cubemap.
struct SourceCube {
  int side = 0;
  std::vector<glm::u8vec4> texels;
};

// Empty when the clouds have no source. The side follows the pictures, up to `max_side`.
absl::StatusOr<std::optional<SourceCube>> LoadSourceCube(const v1::Clouds& clouds, int max_side);

}  // namespace gasworks::gas_giant
