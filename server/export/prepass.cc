#include "server/export/prepass.h"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "absl/strings/str_cat.h"
#include "proto/support/status.h"
#include "server/sync/fair_mutex.h"

namespace gasworks {
namespace {

// Of each output. Unset if no prepass is to be drawn.
std::optional<gpu::TextureShape> PrepassShape(const Surface& surface, const Sampling& sampling) {
  constexpr double kLeastAround = 2000;
  // A fifth as many texels as a panorama has samples.
  constexpr double kSidesAround = 8;
  constexpr int kLargestSide = 1280;
  // A magnified prepass would show its texels.
  if (!surface.prepass || sampling.around < kLeastAround || sampling.Magnified())
    return std::nullopt;
  const int side = std::min(static_cast<int>(sampling.around / kSidesAround / 2) * 2, kLargestSide);
  return gpu::Cube(gpu::Format::kRgba16F, side);
}

gpu::Uniforms DrawPrepass(const Surface& surface, const Prepass& prepass, const Sampling& sampling,
                          gpu::TextureShape shape, gpu::Storage& storage, gpu::Commands& commands) {
  gpu::Draw draw{prepass.shader, nullptr, surface.uniforms,
                 static_cast<int>(surface.cost * prepass.share)};
  gpu::Uniforms outputs;
  for (const std::string& name : prepass.outputs) {
    const gpu::Texture* output = storage.Declare(shape);
    draw.AddTarget(output);
    outputs[name] = output;
  }
  draw.shader.siblings = surface.shader.FilesAndSiblings();
  draw.shader.defines.insert({{"DETAIL", sampling.detail}, {"SUPERSAMPLED", 0}});
  commands.Add(std::move(draw));
  return outputs;
}

void ReadPrepassFrom(gpu::Uniforms outputs, Surface& surface) {
  const Prepass prepass = *std::exchange(surface.prepass, std::nullopt);
  surface.uniforms.merge(outputs);
  for (const auto& [name, value] : prepass.shader.defines) surface.shader.defines[name] = value;
  surface.shader.defines["HAS_PREPASS"] = 1;
  surface.cost = static_cast<int>(surface.cost * (1 - prepass.share));
}

}  // namespace

int64_t PrepassBytes(const Surface& surface, const Sampling& sampling) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  return shape && surface.prepass ? shape->Bytes() * std::ssize(surface.prepass->outputs) : 0;
}

void AddPrepass(const Sampling& sampling, gpu::Storage& storage, gpu::Commands& commands,
                Surface& surface) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  if (!shape || !surface.prepass) return;
  ReadPrepassFrom(DrawPrepass(surface, *surface.prepass, sampling, *shape, storage, commands),
                  surface);
}

struct KeptPrepasses::Kept {
  FairMutex drawing;
  std::unique_ptr<gpu::Storage> storage ABSL_GUARDED_BY(drawing);  // Null until it is drawn.
  gpu::Uniforms outputs ABSL_GUARDED_BY(drawing);
  std::atomic<int64_t> bytes = 0;
};

absl::StatusOr<gpu::Uniforms> KeptPrepasses::Draw(gpu::Gpu& gpu, const std::string& name,
                                                  Record record, const Caller& caller, Pin& pin) {
  {
    const absl::MutexLock lock(&mutex_);
    Pin& known = kept_[name];
    if (known == nullptr) known = std::make_shared<Kept>();
    pin = known;
  }
  Kept& kept = *pin;
  if (!kept.drawing.Lock(caller.stop)) return caller.StillWaiting();
  const FairMutex::Unlocker unlocker(&kept.drawing);
  if (kept.storage == nullptr) {
    auto storage = std::make_unique<gpu::Storage>(gpu);
    gpu::Commands commands;
    kept.outputs = record(*storage, commands);
    RETURN_IF_ERROR(storage->Reserve(caller));
    RETURN_IF_ERROR(gpu.Run(commands, caller));
    kept.bytes = storage->Bytes();
    kept.storage = std::move(storage);
  }
  return kept.outputs;
}

absl::Status KeptPrepasses::Use(gpu::Gpu& gpu, const Sampling& sampling, const Caller& caller,
                                Surface& surface, Pin& pin) {
  const std::optional<gpu::TextureShape> shape = PrepassShape(surface, sampling);
  if (!shape || !surface.prepass) return absl::OkStatus();
  const Prepass& prepass = *surface.prepass;
  const auto record = [&](gpu::Storage& storage, gpu::Commands& commands) {
    return DrawPrepass(surface, prepass, sampling, *shape, storage, commands);
  };
  ASSIGN_OR_RETURN(
      gpu::Uniforms outputs,
      Draw(gpu, absl::StrCat(shape->width, ":", sampling.detail), record, caller, pin));
  ReadPrepassFrom(std::move(outputs), surface);
  return absl::OkStatus();
}

bool KeptPrepasses::DropUnused() {
  const absl::MutexLock lock(&mutex_);
  const auto unused =
      std::ranges::find_if(kept_, [](const auto& one) { return one.second.use_count() == 1; });
  if (unused == kept_.end()) return false;
  kept_.erase(unused);
  return true;
}

int64_t KeptPrepasses::Bytes() const {
  const absl::MutexLock lock(&mutex_);
  int64_t bytes = 0;
  for (const auto& [key, kept] : kept_) bytes += kept->bytes;
  return bytes;
}

}  // namespace gasworks
