#include "server/export/strips.h"

#include <algorithm>
#include <cmath>

#include "proto/support/status.h"
#include "server/gpu/storage.h"

namespace gasworks {
namespace {

constexpr int kStripPixels = 1 << 20;
constexpr int kMostSamplesAcross = 8;
constexpr double kDetailZeroAround = 2048;  // See DETAIL in shaders/lib/surface.glsl.
constexpr int kMostDetail = 3;

// A little short of a whole number still counts as that number.
int RoundedUp(double value) { return static_cast<int>(std::ceil(value - 0.25)); }

gpu::Draw StripDraw(const Surface& surface, const Framing& framing, Priority priority,
                    const gpu::Texture* strip) {
  const double wanted = surface.samples_around / (priority == Priority::kPreview ? 2.0 : 1.0);
  const int across = std::clamp(RoundedUp(wanted / framing.pixels_around), 1, kMostSamplesAcross);
  const int detail = std::clamp(
      RoundedUp(std::log2(across * framing.pixels_around / kDetailZeroAround)), 0, kMostDetail);

  gpu::Draw draw{surface.shader, strip, gpu::Merged(surface.uniforms, framing.uniforms),
                 surface.cost * across * across * (detail < 2 ? 1 : 3)};
  std::ranges::copy(framing.shader.files, std::back_inserter(draw.shader.files));
  draw.shader.defines.insert(framing.shader.defines.begin(), framing.shader.defines.end());
  draw.shader.defines["DETAIL"] = detail;
  draw.shader.defines["SUPERSAMPLED"] = across > 1 ? 1 : 0;
  draw.uniforms["samplesAcross"] = across;
  draw.uniforms["pictureSize"] = glm::vec2(framing.width, framing.height);
  return draw;
}

}  // namespace

absl::Status DrawInStrips(gpu::Gpu& gpu, const Surface& surface, const Framing& framing,
                          const Caller& caller, const std::function<absl::Status(Rows)>& take) {
  // Strips of equal, even height waste little on the last, and split no 2x2 block.
  const int strips = (framing.height - 1) / std::max(kStripPixels / framing.width, 2) + 1;
  const int rows = ((framing.height - 1) / strips / 2 + 1) * 2;
  gpu::Storage storage(gpu);
  const gpu::Texture* strip = storage.Declare({gpu::Format::kRgba8, framing.width, rows});
  RETURN_IF_ERROR(storage.Reserve());

  gpu::Draw draw = StripDraw(surface, framing, caller.priority, strip);
  std::vector<glm::u8vec4> pixels(static_cast<size_t>(framing.width) * rows);
  for (int first = 0; first < framing.height; first += rows) {
    draw.uniforms["firstRow"] = static_cast<float>(first);
    gpu::Commands commands{{draw, gpu::Download{strip, pixels.data()}}};
    RETURN_IF_ERROR(gpu.Run(commands, caller));
    const size_t used = std::min(rows, framing.height - first);
    RETURN_IF_ERROR(take(Rows(pixels).first(used * framing.width)));
  }
  return absl::OkStatus();
}

}  // namespace gasworks
