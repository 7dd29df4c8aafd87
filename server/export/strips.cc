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
                    const std::vector<Raster>& rasters, Priority priority, gpu::Storage& storage) {
  const Sampling sampling(surface, projection, priority);
  const int across = sampling.across;
  gpu::Draw draw{surface.shader, nullptr, gpu::Merged(surface.uniforms, projection.uniforms),
                 PixelCost(surface, projection, sampling)};
  gpu::Append(draw.shader, projection.shader);
  gpu::AddAll(draw.shader.defines, {{"DETAIL", sampling.detail},
                                    {"MAGNIFIED", sampling.Magnified()},
                                    {"SUPERSAMPLED", across > 1},
                                    {"OUTPUTS", static_cast<int>(rasters.size())}});
  std::vector<glm::vec4> encodings;
  encodings.reserve(rasters.size());
  for (const Raster& raster : rasters) {
    draw.AddTarget(storage.Declare(StripShape(projection, raster)));
    encodings.emplace_back(raster.IsSrgb(), raster.bits == 32, raster.dithered ? 1 / 255.0 : 0, 0);
  }
  const Window window = WindowOrWhole(projection);
  gpu::AddAll(draw.uniforms, {{"samplesAcross", across},
                              {"sampleAngle", 2 * kPi / sampling.around},
                              {"pictureSize", glm::vec2(window.whole_size)},
                              {"latitudeSpan", projection.latitude_span},
                              {"wrapWidth", window.wraps ? window.whole_size.x : 0},
                              {"encodings", encodings}});
  return draw;
}

// In reading order, and in the picture's pixels.
std::vector<glm::ivec2> TileCorners(const Projection& projection, glm::ivec2 tile_size) {
  const glm::ivec2 margin = Margin(projection);
  std::vector<glm::ivec2> corners;
  for (int top = -margin.y; top < projection.height; top += tile_size.y) {
    for (int left = -margin.x; left < projection.width; left += tile_size.x)
      corners.emplace_back(left, top);
  }
  return corners;
}

void AddTileDraw(const Projection& projection, glm::ivec2 corner, gpu::Draw draw,
                 gpu::Commands& commands) {
  draw.uniforms["firstPixel"] =
      glm::vec2(WindowOrWhole(projection).first_pixel + glm::dvec2(corner));
  // A corner of the picture would be left out.
  if (projection.content_radius > 0 &&
      2 * projection.content_radius < std::hypot(projection.width, projection.height)) {
    const glm::vec2 half_tile = glm::vec2(draw.target->Side(), draw.target->Shape().height) / 2.0F;
    const glm::vec2 middle =
        glm::vec2(projection.width, projection.height) / 2.0F - glm::vec2(corner);
    draw.ellipse = {middle / half_tile - 1.0F,
                    static_cast<float>(projection.content_radius) / half_tile};
    commands.Add(gpu::Clear{draw.target, projection.background});
  }
  commands.Add(std::move(draw));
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

gpu::ProgramUse StripProgram(gpu::Gpu& gpu, const Surface& surface, const Projection& projection,
                             const std::vector<Raster>& rasters, Priority priority) {
  gpu::Storage storage(gpu);
  gpu::Commands commands;
  AddTileDraw(projection, {0, 0}, StripDraw(surface, projection, rasters, priority, storage),
              commands);
  return gpu::UseOf(std::get<gpu::Draw>(commands.queue.back()));
}

absl::StatusOr<double> DrawInStrips(gpu::Gpu& gpu, const Surface& surface,
                                    const Projection& projection,
                                    const std::vector<Raster>& rasters, const Caller& caller,
                                    const std::function<absl::Status(size_t output, Rows)>& take) {
  const int columns = StripShape(projection, rasters.front()).width;
  const int rows = StripShape(projection, rasters.front()).height;
  gpu::Storage storage(gpu);
  const gpu::Draw draw = StripDraw(surface, projection, rasters, caller.priority, storage);
  std::vector<Strip> strips;
  strips.reserve(rasters.size());
  for (const Raster& raster : rasters) {
    strips.push_back({strips.empty() ? draw.target : draw.more_targets[strips.size() - 1],
                      std::vector<uint8_t>(raster.PixelBytes() * columns * rows),
                      std::vector<uint8_t>(raster.RowBytes() * rows)});
  }

  // While the device draws one tile, the one before is read back, and the strip before that is
  // taken. Leaving waits for the taking.
  std::future<absl::Status> taking;
  const auto take_strip = [&](int top) {
    const int first = std::max(-top, 0);
    const int count = std::min(rows, projection.height - top) - first;
    for (size_t i = 0; i < strips.size(); ++i) {
      const size_t row = rasters[i].RowBytes();
      RETURN_IF_ERROR(take(i, Rows(strips[i].rows).subspan(first * row, count * row)));
    }
    return absl::OkStatus();
  };
  const std::vector<glm::ivec2> corners = TileCorners(projection, {columns, rows});
  double seconds = 0;
  for (size_t next = 0; next <= corners.size(); ++next) {
    const Clock::time_point start = Clock::now();
    const bool more = next < corners.size();
    gpu::Commands commands;
    if (more) AddTileDraw(projection, corners[next], draw, commands);
    for (Strip& strip : strips) {
      if (next > 0) commands.Add(gpu::Download{strip.texture, strip.tile.data(), false, true});
    }
    for (const Strip& strip : strips) {
      if (more) commands.Add(gpu::BeginDownload{strip.texture});
    }
    RETURN_IF_ERROR(gpu.Run(commands, caller));
    seconds += SecondsSince(start);
    if (next == 0) continue;
    const glm::ivec2 arrived = corners[next - 1];
    if (taking.valid()) RETURN_IF_ERROR(taking.get());
    for (size_t i = 0; i < strips.size(); ++i) strips[i].PlaceTile(rasters[i], arrived.x);
    if (arrived.x + columns >= projection.width)
      taking = std::async(more ? std::launch::async : std::launch::deferred, take_strip, arrived.y);
  }
  RETURN_IF_ERROR(taking.get());
  return seconds;
}

}  // namespace gasworks
