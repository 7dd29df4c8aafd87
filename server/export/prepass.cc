#include "server/export/prepass.h"

#include <algorithm>
#include <optional>
#include <utility>

#include "proto/support/status.h"

namespace gasworks {
namespace {

// Of each output. Unset if no prepass is to be drawn.
std::optional<gpu::TextureShape> PrepassShape(const Surface& surface, const Sampling& sampling) {
  constexpr double kLeastAround = 2000;
  // A fifth as many texels as a panorama has samples.
  constexpr double kSidesAround = 8;
  constexpr int kLargestSide = 1280;
  // That of the largest whole map. Finer tiles would magnify the prepass until its texels showed.
  constexpr double kMostAround = 32768;
  if (!surface.prepass || sampling.around < kLeastAround || sampling.around > kMostAround)
    return std::nullopt;
  const int side = std::min(static_cast<int>(sampling.around / kSidesAround / 2) * 2, kLargestSide);
  return gpu::Cube(gpu::Format::kRgba32F, side);
}

std::vector<const gpu::Texture*> DeclareOutputs(const Prepass& prepass, gpu::TextureShape shape,
                                                gpu::Storage& storage) {
  std::vector<const gpu::Texture*> outputs(prepass.outputs.size());
  for (const gpu::Texture*& output : outputs) output = storage.Declare(shape);
  return outputs;
}

gpu::Draw PrepassDraw(const Surface& surface, const Prepass& prepass, const Sampling& sampling,
                      const std::vector<const gpu::Texture*>& outputs) {
  gpu::Draw draw{prepass.shader,
                 outputs.front(),
                 surface.uniforms,
                 static_cast<int>(surface.cost * prepass.share),
                 {outputs.begin() + 1, outputs.end()}};
  draw.shader.siblings = surface.shader.FilesAndSiblings();
  draw.shader.defines.insert({{"DETAIL", sampling.detail}, {"SUPERSAMPLED", 0}});
  return draw;
}

void ReadPrepassFrom(const std::vector<const gpu::Texture*>& outputs, Surface& surface) {
  const Prepass prepass = *std::exchange(surface.prepass, std::nullopt);
  for (size_t i = 0; i < outputs.size(); ++i) surface.uniforms[prepass.outputs[i]] = outputs[i];
  for (const auto& [name, value] : prepass.shader.defines) surface.shader.defines[name] = value;
  surface.shader.defines["HAS_PREPASS"] = 1;
  surface.cost = static_cast<int>(surface.cost * (1 - prepass.share));
}

}  // namespace

int64_t PrepassBytes(const Surface& surface, const Sampling& sampling) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  return shape && surface.prepass ? shape->Bytes() * std::ssize(surface.prepass->outputs) : 0;
}

absl::Status DrawPrepass(gpu::Gpu& gpu, gpu::Storage& storage, const Sampling& sampling,
                         const Caller& caller, Surface& surface) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  if (!shape || !surface.prepass) return absl::OkStatus();
  const auto outputs = DeclareOutputs(*surface.prepass, *shape, storage);
  gpu::Commands commands{{PrepassDraw(surface, *surface.prepass, sampling, outputs)}};
  ReadPrepassFrom(outputs, surface);
  return gpu.Run(commands, caller);
}

absl::Status KeptPrepasses::Use(gpu::Gpu& gpu, const Sampling& sampling, const Caller& caller,
                                Surface& surface) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  if (!shape || !surface.prepass) return absl::OkStatus();
  if (!mutex_.Lock(caller.stop)) return caller.StillWaiting();
  const FairMutex::Unlocker unlocker(&mutex_);
  std::unique_ptr<Kept>& kept = kept_[{shape->width, sampling.detail}];
  if (kept == nullptr) {
    auto fresh = std::make_unique<Kept>(gpu);
    fresh->outputs = DeclareOutputs(*surface.prepass, *shape, fresh->storage);
    RETURN_IF_ERROR(fresh->storage.Reserve(caller));
    gpu::Commands commands{{PrepassDraw(surface, *surface.prepass, sampling, fresh->outputs)}};
    RETURN_IF_ERROR(gpu.Run(commands, caller));
    bytes_ += fresh->storage.Bytes();
    kept = std::move(fresh);
  }
  ReadPrepassFrom(kept->outputs, surface);
  return absl::OkStatus();
}

}  // namespace gasworks
