#include "server/export/strips.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <future>
#include <glm/common.hpp>

#include "proto/support/status.h"
#include "server/export/sampling.h"
#include "server/gpu/storage.h"
#include "server/planet/sphere.h"

namespace gasworks {
namespace {

constexpr int kStripPixels = 1 << 20;
constexpr int kWidestTexture = 16384;  // All that OpenGL promises. Wider strips are drawn in tiles.

// Equal parts waste little on the last, and even ones split no 2x2 block.
int EvenPart(int whole, int largest) {
  const int parts = (whole - 1) / std::max(largest, 2) + 1;
  return ((whole - 1) / parts / 2 + 1) * 2;
}

gpu::Format FormatOf(const Raster& raster) {
  return raster.bits == 8    ? gpu::Format::kRgba8
         : raster.bits == 16 ? gpu::Format::kRgba16
                             : gpu::Format::kRgba32F;
}

Window WindowOrWhole(const Projection& projection) {
  return projection.window.value_or(Window{{projection.width, projection.height}, {0, 0}});
}

// The column and the row that are drawn before the picture's own, and thrown away. They give a
// window the same 2x2 blocks of derivatives as the whole has.
glm::ivec2 Margin(const Projection& projection) {
  return glm::ivec2(glm::floor(WindowOrWhole(projection).first_pixel)) & 1;
}

gpu::TextureShape StripShape(const Projection& projection, const Raster& raster) {
  const glm::ivec2 size = glm::ivec2(projection.width, projection.height) + Margin(projection);
  return {FormatOf(raster), EvenPart(size.x, kWidestTexture),
          EvenPart(size.y, kStripPixels / size.x)};
}

int PixelCost(const Surface& surface, const Projection& projection, const Sampling& sampling) {
  return surface.cost * projection.surface_samples * sampling.across * sampling.across *
         sampling.CostFactor();
}

gpu::Draw StripDraw(const Surface& surface, const Projection& projection,
                    const std::vector<Raster>& rasters, Priority priority) {
  const Sampling sampling(surface, projection, priority);
  const int across = sampling.across;
  gpu::Draw draw{surface.shader, nullptr, gpu::Merged(surface.uniforms, projection.uniforms),
                 PixelCost(surface, projection, sampling)};
  std::ranges::copy(projection.shader.files, std::back_inserter(draw.shader.files));
  draw.shader.defines.insert(projection.shader.defines.begin(), projection.shader.defines.end());
  draw.shader.defines.insert({{"DETAIL", sampling.detail},
                              {"SUPERSAMPLED", across > 1},
                              {"OUTPUTS", static_cast<int>(rasters.size())}});
  std::vector<glm::vec4> encodings;
  encodings.reserve(rasters.size());
  for (const Raster& raster : rasters) {
    encodings.emplace_back(raster.IsSrgb(), raster.bits == 32, raster.dithered ? 1 / 255.0 : 0, 0);
  }
  const Window window = WindowOrWhole(projection);
  draw.uniforms.insert({{"samplesAcross", across},
                        {"sampleAngle", 2 * kPi / sampling.around},
                        {"pictureSize", glm::vec2(window.whole_size)},
                        {"wrapWidth", window.wraps ? window.whole_size.x : 0},
                        {"encodings", encodings}});
  return draw;
}

// One output's pixels on their way from the GPU.
struct Strip {
  const gpu::Texture* texture;
  std::vector<uint8_t> tile;
  std::vector<uint8_t> rows;

  // `left` is the picture's column at which the tile starts, or -1 for the margin.
  void PlaceTile(const Raster& raster, int left) {
    const gpu::TextureShape& shape = texture->Shape();
    if (shape.width == raster.width && left == 0) return std::swap(tile, rows);
    const size_t pixel = raster.PixelBytes();
    const int first = std::max(left, 0);
    const size_t size = (std::min(left + shape.width, raster.width) - first) * pixel;
    for (size_t y = 0; y < static_cast<size_t>(shape.height); ++y) {
      std::memcpy(&rows[y * raster.RowBytes() + first * pixel],
                  &tile[(y * shape.width + first - left) * pixel], size);
    }
  }
};

}  // namespace

int64_t StripBytes(const Projection& projection, const std::vector<Raster>& rasters) {
  int64_t bytes = 0;
  for (const Raster& raster : rasters) bytes += StripShape(projection, raster).Bytes();
  return bytes;
}

double DrawingCost(const Surface& surface, const Projection& projection, Priority priority) {
  return 1.0 * projection.width * projection.height *
         PixelCost(surface, projection, Sampling(surface, projection, priority));
}

absl::StatusOr<double> DrawInStrips(gpu::Gpu& gpu, const Surface& surface,
                                    const Projection& projection,
                                    const std::vector<Raster>& rasters, const Caller& caller,
                                    const std::function<absl::Status(size_t output, Rows)>& take) {
  const int columns = StripShape(projection, rasters.front()).width;
  const int rows = StripShape(projection, rasters.front()).height;
  gpu::Draw draw = StripDraw(surface, projection, rasters, caller.priority);
  gpu::Storage storage(gpu);
  std::vector<Strip> strips;
  for (const Raster& raster : rasters) {
    strips.push_back({storage.Declare(StripShape(projection, raster)),
                      std::vector<uint8_t>(raster.PixelBytes() * columns * rows),
                      std::vector<uint8_t>(raster.RowBytes() * rows)});
    if (strips.size() > 1) draw.more_targets.push_back(strips.back().texture);
  }
  draw.target = strips.front().texture;

  // One strip is taken while the next is drawn. Leaving waits for it.
  std::future<absl::Status> taking;
  double seconds = 0;
  const glm::ivec2 margin = Margin(projection);
  for (int top = -margin.y; top < projection.height; top += rows) {
    for (int left = -margin.x; left < projection.width; left += columns) {
      const Clock::time_point start = Clock::now();
      draw.uniforms["firstPixel"] =
          glm::vec2(WindowOrWhole(projection).first_pixel + glm::dvec2(left, top));
      gpu::Commands commands;
      // A corner of the picture would be left out.
      if (projection.content_radius > 0 &&
          2 * projection.content_radius < std::hypot(projection.width, projection.height)) {
        const glm::vec2 half_tile = glm::vec2(columns, rows) / 2.0F;
        const glm::vec2 middle =
            glm::vec2(projection.width, projection.height) / 2.0F - glm::vec2(left, top);
        draw.ellipse = {middle / half_tile - 1.0F,
                        static_cast<float>(projection.content_radius) / half_tile};
        commands.Add(gpu::Clear{draw.target, projection.background});
      }
      commands.Add(draw);
      for (Strip& strip : strips) commands.Add(gpu::Download{strip.texture, strip.tile.data()});
      RETURN_IF_ERROR(gpu.Run(commands, caller));
      seconds += SecondsSince(start);
      if (taking.valid()) RETURN_IF_ERROR(taking.get());
      for (size_t i = 0; i < strips.size(); ++i) strips[i].PlaceTile(rasters[i], left);
    }
    const int first = std::max(-top, 0);
    const int count = std::min(rows, projection.height - top) - first;
    const bool last = top + rows >= projection.height;
    taking = std::async(last ? std::launch::deferred : std::launch::async, [&, first, count] {
      for (size_t i = 0; i < strips.size(); ++i) {
        const size_t row = rasters[i].RowBytes();
        RETURN_IF_ERROR(take(i, Rows(strips[i].rows).subspan(first * row, count * row)));
      }
      return absl::OkStatus();
    });
  }
  RETURN_IF_ERROR(taking.get());
  return seconds;
}

}  // namespace gasworks
