#include "server/encoding/bc7.h"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/vec4.hpp>
#include <limits>

namespace gasworks {
namespace {

using Pixels = std::array<glm::vec4, 16>;
using Line = std::array<glm::vec4, 2>;

// The format's weights, in 64ths.
constexpr std::array<int, 16> kWeights = {0,  4,  9,  13, 17, 21, 26, 30,
                                          34, 38, 43, 47, 51, 55, 60, 64};

struct Fit {
  std::array<glm::ivec4, 2> ends{};
  std::array<int, 16> indices{};
  float error = std::numeric_limits<float>::max();
};

float SquaredLength(glm::vec4 v) { return glm::dot(v, v); }

// The pixels' extent along their principal axis, which is found by power iteration.
Line PrincipalLine(const Pixels& pixels) {
  glm::vec4 mean(0);
  for (const glm::vec4& pixel : pixels) mean += pixel / 16.0F;
  glm::vec4 axis =
      std::ranges::max(pixels, {}, [&](glm::vec4 pixel) { return SquaredLength(pixel - mean); }) -
      mean;
  if (SquaredLength(axis) < 1e-6F) return {mean, mean};
  for (int round = 0; round < 3; ++round) {
    glm::vec4 next(0);
    for (const glm::vec4& pixel : pixels) next += (pixel - mean) * glm::dot(pixel - mean, axis);
    axis = glm::normalize(next);
  }
  const auto along = [&](glm::vec4 pixel) { return glm::dot(pixel - mean, axis); };
  const auto [low, high] = std::ranges::minmax(pixels, {}, along);
  return {mean + along(low) * axis, mean + along(high) * axis};
}

// Seven bits a channel and a lowest bit that all share. Opaque must stay exactly opaque.
glm::ivec4 Quantised(glm::vec4 end) {
  const auto with_bit = [&](float bit) {
    return glm::clamp(glm::floor((end - bit) / 2.0F + 0.5F), 0.0F, 127.0F) * 2.0F + bit;
  };
  const bool odd =
      end.a > 254.5F || SquaredLength(with_bit(1) - end) < SquaredLength(with_bit(0) - end);
  return with_bit(odd ? 1 : 0);
}

Fit FitTo(const Pixels& pixels, const Line& line) {
  Fit fit{.ends = {Quantised(line[0]), Quantised(line[1])}, .error = 0};
  const glm::vec4 start = fit.ends[0];
  const glm::vec4 span = fit.ends[1] - fit.ends[0];
  const glm::vec4 to_index = span * (15 / std::max(SquaredLength(span), 1.0F));
  for (int i = 0; i < 16; ++i) {
    fit.indices[i] =
        static_cast<int>(std::clamp(glm::dot(pixels[i] - start, to_index) + 0.5F, 0.0F, 15.0F));
    const int weight = kWeights[fit.indices[i]];
    fit.error += SquaredLength(
        glm::vec4((fit.ends[0] * (64 - weight) + fit.ends[1] * weight + 32) / 64) - pixels[i]);
  }
  return fit;
}

// The least-squares ends for a fit's indices.
Line Refined(const Pixels& pixels, const Fit& fit) {
  glm::vec4 mean(0);
  float mean_weight = 0;
  for (int i = 0; i < 16; ++i) {
    mean += pixels[i] / 16.0F;
    mean_weight += static_cast<float>(kWeights[fit.indices[i]]) / (64 * 16);
  }
  glm::vec4 slope(0);
  float variance = 1e-6F;
  for (int i = 0; i < 16; ++i) {
    const float weight = static_cast<float>(kWeights[fit.indices[i]]) / 64 - mean_weight;
    slope += weight * (pixels[i] - mean);
    variance += weight * weight;
  }
  return {mean - mean_weight * slope / variance, mean + (1 - mean_weight) * slope / variance};
}

std::array<uint8_t, 16> Packed(Fit fit) {
  // The first index is stored without its top bit, which must therefore be 0.
  if (fit.indices[0] >= 8) {
    std::swap(fit.ends[0], fit.ends[1]);
    for (int& index : fit.indices) index = 15 - index;
  }
  std::array<uint8_t, 16> block{};
  int position = 0;
  const auto put = [&](int value, int bits) {
    block[position / 8] |= value << position % 8;
    if (position % 8 + bits > 8) block[position / 8 + 1] |= value >> (8 - position % 8);
    position += bits;
  };
  put(1 << 6, 7);
  for (int channel = 0; channel < 4; ++channel) {
    for (const glm::ivec4& end : fit.ends) put(end[channel] >> 1, 7);
  }
  for (const glm::ivec4& end : fit.ends) put(end.r & 1, 1);
  for (int i = 0; i < 16; ++i) put(fit.indices[i], i == 0 ? 3 : 4);
  return block;
}

}  // namespace

std::array<uint8_t, 16> CompressBc7(const PixelBlock& bytes) {
  Pixels pixels{};
  for (int i = 0; i < 16; ++i)
    pixels[i] = {bytes[4 * i], bytes[4 * i + 1], bytes[4 * i + 2], bytes[4 * i + 3]};
  const Fit first = FitTo(pixels, PrincipalLine(pixels));
  const Fit second = FitTo(pixels, Refined(pixels, first));
  return Packed(second.error < first.error ? second : first);
}

}  // namespace gasworks
