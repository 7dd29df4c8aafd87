#include "server/planet/gas_giant/advected_painter.h"

#include <cmath>

namespace gasworks::gas_giant {

AdvectedPainter::AdvectedPainter(const Weather& weather, Pigments& pigments, int wind_side,
                                 int color_side, int64_t step, gpu::Storage& storage,
                                 gpu::Commands& commands)
    : weather_(weather),
      pigments_(pigments),
      displacement_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, wind_side))),
      front_(storage.Declare(gpu::Cube(gpu::Format::kRgba16, color_side))),
      back_(storage.Declare(front_->Shape())) {
  commands.Add(gpu::Clear{displacement_});
  commands.Add(gpu::Clear{front_});
  Paint(step, 1, commands);
}

int64_t AdvectedPainter::Advance(int64_t step, int64_t /*limit*/, gpu::Commands& commands) {
  weather_.DrawDisplacement(displacement_, step, static_cast<double>(step + 1), commands);
  Paint(step + 1, 1 - std::exp(-1 / weather_.Giant().clouds().memory()), commands);
  return step + 1;
}

void AdvectedPainter::Paint(int64_t step, double tint, gpu::Commands& commands) {
  pigments_.Draw(static_cast<double>(step), commands);
  const double sharpen = weather_.Giant().advected().sharpen();
  gpu::Shader shader = {{"paint/advect.frag"}, pigments_.Defines()};
  shader.defines["SHARPEN"] = sharpen > 0 ? 1 : 0;
  commands.Add(gpu::Draw{shader, back_,
                         gpu::Merged({{"canvas", front_},
                                      {"displacement", displacement_},
                                      {"tint", tint},
                                      {"sharpen", sharpen}},
                                     pigments_.Uniforms(static_cast<double>(step))),
                         sharpen > 0 ? 9 : 5});
  std::swap(front_, back_);
}

Surface AdvectedPainter::Look(double step, gpu::Commands& /*commands*/) {
  gpu::Uniforms uniforms = gpu::Merged(
      {{"canvas", front_}, {"displacement", displacement_}, {"stepsEarly", std::ceil(step) - step}},
      pigments_.Uniforms(step));
  return {.shader = {{"surface/advected.glsl"}, pigments_.Defines()},
          .uniforms = std::move(uniforms),
          .samples_around = 3 * front_->Side(),
          .cost = 8};
}

}  // namespace gasworks::gas_giant
