#pragma once

#include <array>
#include <functional>
#include <glm/vec2.hpp>
#include <glm/vec3.hpp>

#include "gasworks/v1/image.pb.h"
#include "server/image/decoders.h"

namespace gasworks {

// Where one picture holds the six faces of a cube.
struct CubeLayout {
  v1::Image::Layout name;
  glm::ivec2 cells;
  std::array<glm::ivec2, 6> cell_of_face;  // In the order +X -X +Y -Y +Z -Z.
  bool last_upside_down = false;

  // The pixel of the picture for a pixel of a face, if faces are of this size.
  glm::ivec2 PixelOf(int face, glm::ivec2 pixel, glm::ivec2 face_size) const;
};

// Null for a panorama, and for faces in pictures of their own.
const CubeLayout* FindCubeLayout(v1::Image::Layout name);

// By its shape, and where photographs have that shape too, by its pixels. Otherwise PANORAMA.
v1::Image::Layout DetectLayout(const Decoded& picture);

struct FacePlace {
  int face;
  glm::vec2 uv;  // From 0 to 1 across it.
};

FacePlace FacePlaceOf(glm::vec3 direction);

// Smooth maps give a SeamError under 0.1, and photographs cut into faces over 0.5.
inline constexpr double kMostErrorOfJoinedFaces = 0.25;

// How badly faces of `side` pixels meet at the cube's edges: 0 if they join, and about 1 if they
// have nothing to do with each other, or are all one colour.
double SeamError(int side, const std::function<glm::u8vec4(int face, glm::ivec2 pixel)>& faces);

}  // namespace gasworks
