#include "server/image/alpha_guess.h"

#include <algorithm>
#include <array>
#include <glm/common.hpp>
#include <map>

namespace gasworks {
namespace {

bool IsBlankColor(const std::array<uint8_t, 3>& color) {
  constexpr int kRounding = 2;  // What a colour profile may have done to it.
  const auto [least, most] = std::ranges::minmax(color);
  return most - least <= kRounding || std::ranges::all_of(color, [](int level) {
           return level <= kRounding || level >= 255 - kRounding;
         });
}

}  // namespace

std::optional<v1::Image::Alpha> GuessAlpha(const Decoded& picture,
                                           const std::vector<PixelBox>& boxes) {
  constexpr int kMostSamplesAcross = 251;  // A prime, to stay out of step with patterns.
  std::map<std::array<uint8_t, 3>, int> blanks;
  int transparent = 0;
  bool opaque = true;
  for (const PixelBox& box : boxes) {
    const glm::ivec2 samples = glm::min(box.size, kMostSamplesAcross);
    for (int i = 0; i < samples.x * samples.y; ++i) {
      const glm::ivec2 sample(i % samples.x, i / samples.x);
      const glm::u8vec4& pixel = picture.At(box.corner + sample * box.size / samples);
      opaque = opaque && pixel.a == 255;
      if (pixel.a > 0) continue;
      ++transparent;
      const std::array color = {pixel.r, pixel.g, pixel.b};
      if (IsBlankColor(color)) ++blanks[color];
    }
  }
  if (opaque) return std::nullopt;
  const auto is_most = [&](const auto& blank) { return 2 * blank.second > transparent; };
  return std::ranges::any_of(blanks, is_most) ? v1::Image::OPACITY : v1::Image::MASK;
}

bool IsCutOut(const Decoded& picture) {
  const glm::ivec2 size = picture.Size();
  const auto clear = [&](int x, int y) { return picture.At({x, y}).a == 0 ? 1 : 0; };
  int count = 0;
  for (int x = 0; x < size.x; ++x) count += clear(x, 0) + clear(x, size.y - 1);
  for (int y = 0; y < size.y; ++y) count += clear(0, y) + clear(size.x - 1, y);
  // A tightly cropped disc touches each side.
  constexpr double kClearShare = 0.75;
  return size.x != 2 * size.y && count > kClearShare * 2 * (size.x + size.y);
}

}  // namespace gasworks
