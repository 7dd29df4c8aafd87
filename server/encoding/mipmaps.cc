#include "server/encoding/mipmaps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <iterator>
#include <utility>

#include "server/encoding/encoder_pool.h"
#include "server/recipe/color.h"

namespace gasworks {
namespace {

// Keeps the colour of wholly clear pixels, which bilinear filtering will see.
constexpr float kLeastWeight = 1e-4F;

// The share of cell `target` of `to` that cell `source` of `from` covers.
float ShareCovered(int64_t source, int64_t from, int64_t target, int64_t to) {
  return static_cast<float>(std::min((source + 1) * to, (target + 1) * from) -
                            std::max(source * to, target * from)) /
         static_cast<float>(from);
}

// Little-endian, as the rows that the GPU gives are.
void StoreSample(float value, int bits, uint8_t*& out) {
  const auto sample =
      std::lround(static_cast<float>((1 << bits) - 1) * std::clamp(value, 0.0F, 1.0F));
  for (int shift = 0; shift < bits; shift += 8) *out++ = static_cast<uint8_t>(sample >> shift);
}

void StoreRow(const Raster& raster, const std::vector<glm::vec4>& row, uint8_t* out) {
  for (const glm::vec4& pixel : row) {
    glm::vec3 value = glm::vec3(pixel) / pixel.a;
    if (raster.content == Raster::Content::kNormal)
      value = 0.5F + 0.5F * glm::normalize(value - 0.5F + 1e-6F);
    for (int i = 0; i < 3; ++i)
      StoreSample(raster.IsSrgb() ? LinearToSrgb(value[i]) : value[i], raster.bits, out);
    StoreSample(pixel.a, raster.bits, out);
  }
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
  int64_t from = 0;
  for (const glm::ivec2& size : MipmapSizes(raster)) {
    std::vector<Overlap>& overlaps = levels_.emplace_back(Level{size}).overlaps;
    for (int64_t x = 0; x < from; ++x) {
      const int64_t first = x * size.x / from;
      overlaps.push_back({static_cast<int>(first), ShareCovered(x, from, first, size.x)});
    }
    from = size.x;
  }
}

void Mipmapper::Add(Rows rows) {
  if (levels_.size() == 1) return;
  std::array<float, 256> linear{};
  for (int i = 0; i < 256; ++i)
    linear[i] = raster_.IsSrgb() ? SrgbByteToLinear(i) : static_cast<float>(i) / 255;
  std::deque<Row>& waiting = levels_[1].waiting;
  const size_t first = waiting.size();
  waiting.resize(first + rows.size() / raster_.RowBytes());
  InParallel(waiting.size() - first, [&](size_t y) {
    Row row(raster_.width);
    for (size_t x = 0; x < row.size(); ++x) {
      const uint8_t* pixel = &rows[y * raster_.RowBytes() + raster_.PixelBytes() * x];
      const glm::vec4 value = raster_.bits == 16
                                  ? LinearOf16Bits(pixel, raster_.IsSrgb())
                                  : glm::vec4(linear[pixel[0]], linear[pixel[1]], linear[pixel[2]],
                                              static_cast<float>(pixel[3]) / 255);
      row[x] = glm::vec4(glm::vec3(value), 1) * std::max(value.a, kLeastWeight);
    }
    waiting[first + y] = Narrowed(1, row);
  });
  for (size_t level = 1; level < levels_.size(); ++level) Shrink(level);
}

Mipmapper::Row Mipmapper::Narrowed(size_t level, const Row& above) const {
  const Level& here = levels_[level];
  const float whole = static_cast<float>(here.size.x) / static_cast<float>(above.size());
  Row narrow(here.size.x + 1, glm::vec4(0));
  for (size_t x = 0; x < above.size(); ++x) {
    const auto [first, share] = here.overlaps[x];
    narrow[first] += share * above[x];
    narrow[first + 1] += (whole - share) * above[x];
  }
  narrow.pop_back();
  return narrow;
}

Mipmapper::Row Mipmapper::Averaged(size_t level, int64_t y) const {
  const Level& here = levels_[level];
  const int64_t from = levels_[level - 1].size.y;
  const int64_t to = here.size.y;
  Row sum(here.size.x, glm::vec4(0));
  for (int64_t above = y * from / to; above * to < (y + 1) * from; ++above) {
    const float share = ShareCovered(above, from, y, to);
    const Row& row = here.waiting[above - here.first_waiting];
    for (size_t x = 0; x < sum.size(); ++x) sum[x] += share * row[x];
  }
  return sum;
}

void Mipmapper::Shrink(size_t level) {
  Level& here = levels_[level];
  const int64_t from = levels_[level - 1].size.y;
  const int64_t complete = (here.first_waiting + std::ssize(here.waiting)) * here.size.y / from;
  const auto count = static_cast<size_t>(complete - here.rows_made);
  if (count == 0) return;
  const bool last = level + 1 == levels_.size();
  const size_t row_bytes = raster_.PixelBytes() * here.size.x;
  std::vector<uint8_t> bytes(count * row_bytes);
  std::vector<Row> for_next(count);
  InParallel(count, [&](size_t i) {
    const Row row = Averaged(level, here.rows_made + static_cast<int64_t>(i));
    StoreRow(raster_, row, &bytes[i * row_bytes]);
    if (!last) for_next[i] = Narrowed(level + 1, row);
  });
  if (!last) std::ranges::move(for_next, std::back_inserter(levels_[level + 1].waiting));
  here.rows_made = complete;
  for (; here.first_waiting < complete * from / here.size.y; ++here.first_waiting)
    here.waiting.pop_front();
  take_(level, bytes);
}

}  // namespace gasworks
