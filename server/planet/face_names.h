#pragma once

#include <array>
#include <string>

#include "absl/status/statusor.h"

namespace gasworks {

struct FaceOrder {
  // Which name is that of each of +X -X +Y -Y +Z -Z.
  std::array<int, 6> names = {0, 1, 2, 3, 4, 5};
  // Whether every name gives its axis. Tools disagree about which of "left" and "right" is +X.
  bool certain = false;
};

// Matches file names such as sky_px.png, negY.jpg and Front.tif to a cube's faces. Names that say
// nothing keep their order. Fails if two are of the same face.
absl::StatusOr<FaceOrder> MatchFaceNames(const std::array<std::string, 6>& names);

}  // namespace gasworks
