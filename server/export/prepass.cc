#include "server/export/prepass.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace gasworks {
namespace {

// Of each output. Unset if no prepass is to be drawn.
std::optional<gpu::TextureShape> PrepassShape(const Surface& surface, const Sampling& sampling) {
  constexpr double kLeastAround = 2000;
  // A fifth as many texels as a panorama has samples.
  constexpr double kSidesAround = 8;
  constexpr int kLargestSide = 1280;
  if (!surface.prepass || sampling.around < kLeastAround) return std::nullopt;
  const int side = std::min(static_cast<int>(sampling.around / kSidesAround / 2) * 2, kLargestSide);
  return gpu::Cube(gpu::Format::kRgba32F, side);
}

}  // namespace

int64_t PrepassBytes(const Surface& surface, const Sampling& sampling) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  return shape && surface.prepass ? shape->Bytes() * std::ssize(surface.prepass->outputs) : 0;
}

absl::Status DrawPrepass(gpu::Gpu& gpu, gpu::Storage& storage, const Sampling& sampling,
                         const Caller& caller, Surface& surface) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  if (!shape) return absl::OkStatus();
  const Prepass under = *std::exchange(surface.prepass, std::nullopt);

  gpu::Draw draw{under.shader, nullptr, surface.uniforms,
                 static_cast<int>(surface.cost * under.share)};
  draw.shader.siblings = surface.shader.FilesAndSiblings();
  draw.shader.defines.insert({{"DETAIL", sampling.detail}, {"SUPERSAMPLED", 0}});
  for (const std::string& name : under.outputs) {
    const gpu::Texture* output = storage.Declare(*shape);
    (draw.target == nullptr ? draw.target : draw.more_targets.emplace_back()) = output;
    surface.uniforms[name] = output;
  }
  for (const auto& [name, value] : under.shader.defines) surface.shader.defines[name] = value;
  surface.shader.defines["HAS_PREPASS"] = 1;
  surface.cost = static_cast<int>(surface.cost * (1 - under.share));

  gpu::Commands commands{{std::move(draw)}};
  return gpu.Run(commands, caller);
}

}  // namespace gasworks
