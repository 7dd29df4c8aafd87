#include "server/planet/cube_layout.h"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "server/gpu/cube_face.h"
#include "server/gpu/texture.h"

namespace gasworks {
namespace {

const CubeLayout kCubeLayouts[] = {
    {v1::Image::CROSS, {4, 3}, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}}}},
    {v1::Image::CROSS_REVERSED, {4, 3}, {{{3, 1}, {1, 1}, {2, 0}, {2, 2}, {2, 1}, {0, 1}}}},
    {v1::Image::VERTICAL_CROSS, {3, 4}, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3}}}, true},
    {v1::Image::VERTICAL_CROSS_UPRIGHT, {3, 4}, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3}}}},
    {v1::Image::ROW, {6, 1}, {{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}}},
    {v1::Image::COLUMN, {1, 6}, {{{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}}},
    {v1::Image::GRID_3X2, {3, 2}, {{{0, 0}, {1, 0}, {2, 0}, {0, 1}, {1, 1}, {2, 1}}}},
    {v1::Image::GRID_2X3, {2, 3}, {{{0, 0}, {1, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}}}},
};

// Along one side of a cell.
constexpr int kSamplesPerSide = 32;

int NthSample(int i, int side) { return (2 * i + 1) * side / (2 * kSamplesPerSide); }

// In 8-bit levels. Colour that is hidden counts too, as alpha may be a mask.
int PixelDistance(glm::u8vec4 a, glm::u8vec4 b) {
  const glm::ivec4 apart = glm::abs(glm::ivec4(a) - glm::ivec4(b));
  return std::max({apart.r, apart.g, apart.b});
}

// Whether a cell is one colour, but for a caption or a logo.
bool IsCellFilledWith(const Decoded& picture, glm::ivec2 cell, int side, glm::u8vec4 color) {
  constexpr int kJpegNoise = 8;
  constexpr int kSamples = kSamplesPerSide * kSamplesPerSide;
  int count = 0;
  for (int i = 0; i < kSamples; ++i) {
    const glm::u8vec4& pixel =
        picture.At(cell * side + glm::ivec2(NthSample(i % kSamplesPerSide, side),
                                            NthSample(i / kSamplesPerSide, side)));
    count += PixelDistance(pixel, color) <= kJpegNoise;
  }
  return count >= kSamples * 3 / 4;
}

// Whether the cells that a cross leaves empty, and only those, show one background.
bool HasEmptyCorners(const Decoded& picture, const CubeLayout& layout, int side) {
  const glm::u8vec4 background = picture.At(glm::ivec2(side / 8));
  for (int i = 0; i < layout.cells.x * layout.cells.y; ++i) {
    const glm::ivec2 cell(i % layout.cells.x, i / layout.cells.x);
    const bool empty = std::ranges::count(layout.cell_of_face, cell) == 0;
    if (empty != IsCellFilledWith(picture, cell, side, background)) return false;
  }
  return true;
}

// Whether the picture changes far more across its cells' borders than just beside them.
bool IsCutAlong(int axis, const Decoded& picture, const CubeLayout& layout, int side) {
  constexpr int kSharper = 3;
  if (side < 3) return false;
  glm::ivec2 step(0);
  step[axis] = 1;
  int across = 0;
  int beside = 0;
  for (int border = 1; border < layout.cells[axis]; ++border) {
    for (int i = 0; i < kSamplesPerSide * layout.cells[1 - axis]; ++i) {
      glm::ivec2 after(NthSample(i, side));
      after[axis] = border * side;
      across += PixelDistance(picture.At(after - step), picture.At(after));
      // The 1 keeps a flat picture's rounding from counting as a cut.
      beside += 1 + PixelDistance(picture.At(after + step), picture.At(after + 2 * step));
    }
  }
  return across > kSharper * beside;
}

// The evidence for a layout of the right shape, other than that its faces join.
bool LooksLaidOut(const Decoded& picture, const CubeLayout& layout, int side) {
  if (layout.cells.x == 1 || layout.cells.y == 1) return true;
  if (layout.cells.x * layout.cells.y > gpu::kCubeFaces)
    return HasEmptyCorners(picture, layout, side);
  return IsCutAlong(0, picture, layout, side) && IsCutAlong(1, picture, layout, side);
}

// A globe on a plain background is no cross, though the background makes its "faces" join.
bool IsObjectOnBackground(const Decoded& picture, const CubeLayout& layout, int side) {
  return layout.cells.x * layout.cells.y > gpu::kCubeFaces &&
         IsCellFilledWith(picture, {0, 0}, side, picture.At(glm::ivec2(side / 8))) &&
         !HasEmptyCorners(picture, layout, side);
}

// Pairs of places just on either side of the cube's edges.
std::vector<std::array<FacePlace, 2>> SeamPlaces() {
  constexpr float kNudge = 1e-5F;
  constexpr float kOffCenter = 0.37F;  // Keeps the samples off the borders between pixels.
  std::vector<std::array<FacePlace, 2>> pairs;
  for (int face = 0; face < gpu::kCubeFaces; ++face) {
    const glm::mat3 basis = gpu::FaceBasis(face);
    for (int edge = 0; edge < 4; ++edge) {
      const glm::vec3 outward = edge < 2 ? basis[edge] : -basis[edge % 2];
      for (int i = 0; i < kSamplesPerSide; ++i) {
        const float along = 2 * (static_cast<float>(i) + kOffCenter) / kSamplesPerSide - 1;
        const glm::vec3 point = basis[2] + outward + along * basis[1 - edge % 2];
        pairs.push_back(
            {FacePlaceOf(point - kNudge * outward), FacePlaceOf(point + kNudge * outward)});
      }
    }
  }
  return pairs;
}

}  // namespace

glm::ivec2 CubeLayout::PixelOf(int face, glm::ivec2 pixel, glm::ivec2 face_size) const {
  const bool turned = last_upside_down && face == gpu::kCubeFaces - 1;
  return cell_of_face[face] * face_size + (turned ? face_size - 1 - pixel : pixel);
}

const CubeLayout* FindCubeLayout(v1::Image::Layout name) {
  const auto* found = std::ranges::find(kCubeLayouts, name, &CubeLayout::name);
  return found == std::end(kCubeLayouts) ? nullptr : found;
}

v1::Image::Layout DetectLayout(const Decoded& picture) {
  v1::Image::Layout best = v1::Image::PANORAMA;
  double best_error = 0;
  for (const CubeLayout& layout : kCubeLayouts) {
    const int side = picture.Size().x / layout.cells.x;
    if (layout.cells * side != picture.Size() || IsObjectOnBackground(picture, layout, side))
      continue;
    const double error = SeamError(side, [&](int face, glm::ivec2 pixel) {
      return picture.At(layout.PixelOf(face, pixel, glm::ivec2(side)));
    });
    if (error > kMostErrorOfJoinedFaces && !LooksLaidOut(picture, layout, side)) continue;
    if (best == v1::Image::PANORAMA || error < best_error) {
      best = layout.name;
      best_error = error;
    }
  }
  return best;
}

FacePlace FacePlaceOf(glm::vec3 direction) {
  const glm::vec3 reach = glm::abs(direction);
  int axis = reach.y > reach.x ? 1 : 0;
  if (reach.z > reach[axis]) axis = 2;
  const int face = 2 * axis + (direction[axis] < 0 ? 1 : 0);
  const glm::vec3 local = direction * gpu::FaceBasis(face);
  return {face, glm::vec2(local) / local.z * 0.5F + 0.5F};
}

double SeamError(int side, const std::function<glm::u8vec4(int face, glm::ivec2 pixel)>& faces) {
  static const std::vector<std::array<FacePlace, 2>> kPlaces = SeamPlaces();
  const auto at = [&](const FacePlace& place) {
    return faces(place.face, glm::min(glm::ivec2(place.uv * static_cast<float>(side)), side - 1));
  };
  std::vector<std::array<glm::u8vec4, 2>> pairs;
  pairs.reserve(kPlaces.size());
  for (const auto& [inside, outside] : kPlaces) pairs.push_back({at(inside), at(outside)});
  constexpr size_t kShuffle = 331;  // Shares no factor with the number of pairs.
  double across = 1;
  double by_chance = 1;
  for (size_t i = 0; i < pairs.size(); ++i) {
    across += PixelDistance(pairs[i][0], pairs[i][1]);
    by_chance += PixelDistance(pairs[i][0], pairs[i * kShuffle % pairs.size()][1]);
  }
  return across / by_chance;
}

}  // namespace gasworks
