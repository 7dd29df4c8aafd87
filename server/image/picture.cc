#include "server/image/picture.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <glm/vec4.hpp>

namespace gasworks {
namespace {

// Premultiplied colour and alpha, summed over a box.
glm::dvec4 Sum(const Picture& picture, glm::ivec2 first, glm::ivec2 end,
               const std::stop_token& stop) {
  glm::dvec4 sum(0);
  for (int y = first.y; y < end.y && !stop.stop_requested(); ++y) {
    for (int x = first.x; x < end.x; ++x) {
      sum += glm::dvec4(picture.ColorAt(x, y), 1) * (picture.At(x, y).a / 255.0);
    }
  }
  return sum;
}

}  // namespace

Rgb Picture::ColorAt(int x, int y) const {
  const glm::u8vec4& pixel = At(x, y);
  return {SrgbByteToLinear(pixel.r), SrgbByteToLinear(pixel.g), SrgbByteToLinear(pixel.b)};
}

Rgb Picture::Sample(glm::vec2 uv, bool wrap) const {
  const glm::vec2 position = uv * glm::vec2(width, height) - 0.5F;
  const glm::ivec2 corner(glm::floor(position));
  const glm::vec2 blend = glm::fract(position);
  const auto at = [&](int dx, int dy) {
    const int x = corner.x + dx;
    return ColorAt(wrap ? (x + width) % width : std::clamp(x, 0, width - 1),
                   std::clamp(corner.y + dy, 0, height - 1));
  };
  return glm::mix(glm::mix(at(0, 0), at(1, 0), blend.x), glm::mix(at(0, 1), at(1, 1), blend.x),
                  blend.y);
}

glm::u8vec4 ToPixel(Rgb color) {
  const auto byte = [](float linear) { return std::lround(255 * LinearToSrgb(linear)); };
  return {byte(color.r), byte(color.g), byte(color.b), 255};
}

Picture Flattened(const Picture& picture, glm::ivec2 max_size, const std::stop_token& stop) {
  const glm::ivec2 size(picture.width, picture.height);
  const glm::dvec4 total = Sum(picture, {0, 0}, size, stop);
  const glm::dvec3 backdrop = total.a > 0 ? glm::dvec3(total) / total.a : glm::dvec3(0.5);

  const glm::ivec2 small = glm::min(size, max_size);
  Picture result{small.x, small.y, {}};
  for (int y = 0; y < small.y && !stop.stop_requested(); ++y) {
    for (int x = 0; x < small.x; ++x) {
      const glm::ivec2 first = glm::ivec2(x, y) * size / small;
      const glm::ivec2 end = glm::ivec2(x + 1, y + 1) * size / small;
      const glm::dvec4 mean =
          Sum(picture, first, end, stop) / (1.0 * (end - first).x * (end - first).y);
      result.pixels.push_back(ToPixel(glm::dvec3(mean) + backdrop * (1 - mean.a)));
    }
  }
  return result;
}

glm::ivec2 UprightSize(glm::ivec2 stored_size, int orientation) {
  const bool transposed = orientation >= 5 && orientation <= 8;
  return transposed ? glm::ivec2(stored_size.y, stored_size.x) : stored_size;
}

const glm::u8vec4& UprightAt(const Picture& picture, int orientation, glm::ivec2 place) {
  const bool flip_x = orientation == 2 || orientation == 3 || orientation == 7 || orientation == 8;
  const bool flip_y = orientation == 3 || orientation == 4 || orientation == 6 || orientation == 7;
  const glm::ivec2 from = UprightSize(place, orientation);
  return picture.At(flip_x ? picture.width - 1 - from.x : from.x,
                    flip_y ? picture.height - 1 - from.y : from.y);
}

Picture Upright(const Picture& picture, int orientation) {
  const glm::ivec2 size = UprightSize({picture.width, picture.height}, orientation);
  Picture result{size.x, size.y, {}};
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x)
      result.pixels.push_back(UprightAt(picture, orientation, {x, y}));
  }
  return result;
}

}  // namespace gasworks
