#pragma once

#include <array>
#include <glm/mat3x3.hpp>

namespace gasworks::gpu {

// Takes (s, t, 1), with s and t from -1 to 1 across a face, to a point on the cube. Faces are in
// the order +X -X +Y -Y +Z -Z, and lie as the OpenGL specification's table 8.19 says.
inline glm::mat3 FaceBasis(int face) {
  const glm::vec3 x(1, 0, 0);
  const glm::vec3 y(0, 1, 0);
  const glm::vec3 z(0, 0, 1);
  const std::array<glm::mat3, 6> bases = {
      {{-z, -y, x}, {z, -y, -x}, {x, z, y}, {x, -z, -y}, {x, -y, z}, {-x, -y, -z}}};
  return bases[face];
}

}  // namespace gasworks::gpu
