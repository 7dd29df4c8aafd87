#include "server/render/prepass.h"

#include <algorithm>
#include <utility>

#include "absl/strings/str_cat.h"

namespace gasworks {

std::optional<TexturePass> TakePrepass(const Sampling& sampling, Surface& surface) {
  constexpr double kLeastAround = 2000;
  // A fifth as many texels as a panorama has samples.
  constexpr double kSidesAround = 8;
  constexpr int kLargestSide = 1280;
  // A magnified prepass would show its texels.
  if (!surface.prepass || sampling.around < kLeastAround || sampling.Magnified())
    return std::nullopt;
  const int side = std::min(static_cast<int>(sampling.around / kSidesAround / 2) * 2, kLargestSide);
  const Prepass prepass = *surface.prepass;
  surface.prepass.reset();

  gpu::Draw blank{{{prepass.file}, surface.shader.defines, surface.shader.FilesAndSiblings()},
                  nullptr,
                  surface.uniforms,
                  static_cast<int>(surface.cost * prepass.share)};
  gpu::AddAll(blank.shader.defines, {{"DETAIL", sampling.detail}, {"SUPERSAMPLED", 0}});
  gpu::AddAll(surface.shader.defines, {{"HAS_PREPASS", 1}});
  surface.cost = static_cast<int>(surface.cost * (1 - prepass.share));

  auto record = [blank = std::move(blank), names = prepass.outputs, side](gpu::Storage& storage,
                                                                          gpu::Commands& commands) {
    gpu::Draw draw = blank;
    gpu::Uniforms outputs;
    for (const std::string& name : names) {
      const gpu::Texture* output = storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side));
      draw.AddTarget(output);
      outputs[name] = output;
    }
    commands.Add(std::move(draw));
    return outputs;
  };
  return TexturePass{absl::StrCat("prepass ", side, " ", sampling.detail), std::move(record)};
}

}  // namespace gasworks
