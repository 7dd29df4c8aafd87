#pragma once

#include <cstdint>
#include <glm/ext/vector_uint4_sized.hpp>
#include <glm/vec2.hpp>
#include <span>
#include <stop_token>
#include <vector>

#include "server/recipe/color.h"

namespace gasworks {

// 8-bit sRGB with straight alpha, in rows from the top.
struct Picture {
  int width = 0;
  int height = 0;
  std::vector<glm::u8vec4> pixels;

  const glm::u8vec4& At(int x, int y) const { return pixels[static_cast<size_t>(y) * width + x]; }
  std::span<glm::u8vec4> Row(int y) {
    return std::span(pixels).subspan(static_cast<size_t>(y) * width, width);
  }
  Rgb ColorAt(int x, int y) const;
  // Bilinear, with `uv` from 0 to 1 across the picture. Wraps east to west if asked.
  Rgb Sample(glm::vec2 uv, bool wrap) const;
};

glm::u8vec4 ToPixel(Rgb color);

// An opaque copy, averaged in linear light until it is no larger than `max_size`. What was
// transparent takes the mean colour of the rest. After `stop`, it soon returns, unfinished.
Picture Flattened(const Picture& picture, glm::ivec2 max_size, const std::stop_token& stop = {});

// Turned and mirrored as EXIF orientation 1 to 8 asks.
Picture Upright(const Picture& picture, int orientation);
// The size and the pixels of that, without making it.
glm::ivec2 UprightSize(glm::ivec2 stored_size, int orientation);
const glm::u8vec4& UprightAt(const Picture& picture, int orientation, glm::ivec2 place);

}  // namespace gasworks
