#include "server/export/mipmaps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <glm/common.hpp>
#include <glm/geometric.hpp>

#include "server/recipe/color.h"

namespace gasworks {
namespace {

// Keeps the colour of wholly clear pixels, which bilinear filtering will see.
constexpr float kLeastWeight = 1e-4F;

// Source cell `index` of `from` overlaps at most two of the `to` cells. Returns the first, and the
// share of that which it covers; the rest of to / from goes to the next.
std::pair<int64_t, float> Overlap(int64_t index, int64_t from, int64_t to) {
  const int64_t first = index * to / from;
  return {first, static_cast<float>(std::min(to, (first + 1) * from - index * to)) /
                     static_cast<float>(from)};
}

// Little-endian, as the rows that the GPU gives are.
void AppendSample(float value, int bits, std::vector<uint8_t>& bytes) {
  const auto sample =
      std::lround(static_cast<float>((1 << bits) - 1) * std::clamp(value, 0.0F, 1.0F));
  for (int shift = 0; shift < bits; shift += 8)
    bytes.push_back(static_cast<uint8_t>(sample >> shift));
}

glm::vec4 LinearOf16Bits(const uint8_t* pixel, bool srgb) {
  std::array<uint16_t, 4> samples{};
  std::memcpy(samples.data(), pixel, sizeof samples);
  glm::vec4 value = glm::vec4(samples[0], samples[1], samples[2], samples[3]) / 65535.0F;
  for (int i = 0; srgb && i < 3; ++i) value[i] = SrgbToLinear(value[i]);
  return value;
}

}  // namespace

std::vector<glm::ivec2> MipmapSizes(const Raster& raster) {
  std::vector<glm::ivec2> sizes = {{raster.width, raster.height}};
  while (sizes.back() != glm::ivec2(1)) sizes.push_back(glm::max(sizes.back() / 2, 1));
  return sizes;
}

Mipmapper::Mipmapper(const Raster& raster, Take take) : raster_(raster), take_(std::move(take)) {
  for (const glm::ivec2& size : MipmapSizes(raster))
    levels_.push_back({size, Row(size.x, glm::vec4(0))});
}

void Mipmapper::Add(Rows rows) {
  std::array<float, 256> linear{};
  for (int i = 0; i < 256; ++i)
    linear[i] = raster_.IsSrgb() ? SrgbByteToLinear(i) : static_cast<float>(i) / 255;
  Row& row = levels_[0].sum;
  for (; !rows.empty(); rows = rows.subspan(raster_.RowBytes())) {
    for (size_t x = 0; x < row.size(); ++x) {
      const uint8_t* pixel = &rows[raster_.PixelBytes() * x];
      const glm::vec4 value = raster_.bits == 16
                                  ? LinearOf16Bits(pixel, raster_.IsSrgb())
                                  : glm::vec4(linear[pixel[0]], linear[pixel[1]], linear[pixel[2]],
                                              static_cast<float>(pixel[3]) / 255);
      row[x] = glm::vec4(glm::vec3(value), 1) * std::max(value.a, kLeastWeight);
    }
    Shrink(1, row);
  }
}

void Mipmapper::Shrink(size_t level, const Row& above) {
  if (level == levels_.size()) return;
  Level& here = levels_[level];
  const glm::ivec2 from = levels_[level - 1].size;
  const glm::vec2 share = glm::vec2(here.size) / glm::vec2(from);
  Row narrow(here.size.x + 1, glm::vec4(0));
  for (int x = 0; x < from.x; ++x) {
    const auto [first, weight] = Overlap(x, from.x, here.size.x);
    narrow[first] += weight * above[x];
    narrow[first + 1] += (share.x - weight) * above[x];
  }
  const auto [row, weight] = Overlap(here.rows_from_above++, from.y, here.size.y);
  for (int x = 0; x < here.size.x; ++x) here.sum[x] += weight * narrow[x];
  if (here.rows_from_above * here.size.y < (row + 1) * from.y) return;
  Emit(level);
  for (int x = 0; x < here.size.x; ++x) here.sum[x] = (share.y - weight) * narrow[x];
}

void Mipmapper::Emit(size_t level) {
  const Row& row = levels_[level].sum;
  std::vector<uint8_t> bytes;
  bytes.reserve(raster_.PixelBytes() * row.size());
  for (const glm::vec4& pixel : row) {
    glm::vec3 value = glm::vec3(pixel) / pixel.a;
    if (raster_.content == Raster::Content::kNormal)
      value = 0.5F + 0.5F * glm::normalize(value - 0.5F + 1e-6F);
    for (int i = 0; i < 3; ++i)
      AppendSample(raster_.IsSrgb() ? LinearToSrgb(value[i]) : value[i], raster_.bits, bytes);
    AppendSample(pixel.a, raster_.bits, bytes);
  }
  take_(level, bytes);
  Shrink(level + 1, row);
}

}  // namespace gasworks
