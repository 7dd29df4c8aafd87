#include "server/planet/gas_giant/advected/advected_painter.h"

#include <cmath>

#include "server/planet/gas_giant/units.h"
#include "server/planet/quality.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kStrideSteps = AdvectedPainter::kStrideSteps;
static_assert(kIntervalSteps % kStrideSteps == 0);

// The start of the stride in which a moment ends.
int64_t StrideBefore(double step) {
  return (static_cast<int64_t>(std::ceil(step / kStrideSteps)) - 1) * kStrideSteps;
}

}  // namespace

PainterTraits AdvectedPainter::TraitsOf(const v1::Recipe& recipe) {
  constexpr double kMemoriesToFade = 5;
  const v1::GasGiant& giant = recipe.gas_giant();
  return {.memory_steps = static_cast<int64_t>(kMemoriesToFade * giant.clouds().memory()),
          .spin_up_steps = giant.spin_up(),
          .remembers_colors = true};
}

AdvectedPainter::AdvectedPainter(const PainterInputs& inputs)
    : flow_(inputs.flow),
      pigments_(inputs.pigments),
      first_step_(inputs.first_step),
      displacement_(inputs.storage.Declare(gpu::Cube(gpu::Format::kRgba32F, flow_.Side()))),
      start_(inputs.storage.Declare(gpu::Cube(
          gpu::Format::kRgba16, GridSide(inputs.recipe, flow_.Giant().advected().resolution())))),
      painted_(inputs.storage.Declare(start_->Shape())) {
  inputs.commands.Add(gpu::Clear{displacement_});
  inputs.commands.Add(gpu::Clear{start_});
  Paint(static_cast<double>(first_step_), 0, 1, inputs.commands);
  std::swap(start_, painted_);
}

// Like an interval, a stride stays open until the first step beyond it.
int64_t AdvectedPainter::Advance(int64_t step, int64_t limit, gpu::Commands& commands) {
  if (step % kStrideSteps == 0 && step % kIntervalSteps != 0 && step > first_step_)
    EndStride(step, commands);
  return std::min(limit, StrideBefore(static_cast<double>(step + 1)) + kStrideSteps);
}

void AdvectedPainter::CopyFrom(const Painter& other, gpu::Commands& commands) {
  commands.Add(gpu::Copy{dynamic_cast<const AdvectedPainter&>(other).start_, start_});
}

void AdvectedPainter::EndStride(int64_t step, gpu::Commands& commands) {
  PaintUpTo(static_cast<double>(step), commands);
  std::swap(start_, painted_);
  painted_step_.reset();
}

void AdvectedPainter::PaintUpTo(double step, gpu::Commands& commands) {
  if (std::exchange(painted_step_, step) == step) return;
  const int64_t from = std::max(StrideBefore(step), first_step_);
  const double steps = step - static_cast<double>(from);
  flow_.DrawDisplacement(displacement_, from, step, commands);
  Paint(step, steps, 1 - std::exp(-steps / flow_.Giant().clouds().memory()), commands);
}

void AdvectedPainter::Paint(double step, double steps, double tint, gpu::Commands& commands) {
  pigments_.Draw(step, commands);
  const double sharpen = flow_.Giant().advected().sharpen();
  gpu::Shader shader = {{"gas_giant/advected/advect.frag"}, pigments_.Defines()};
  gpu::AddAll(shader.defines, {{"SHARPEN", sharpen > 0}, {"SUPERSAMPLED", 0}});
  commands.Add(gpu::Draw{shader, painted_,
                         gpu::Merged({{"canvas", start_},
                                      {"displacement", displacement_},
                                      {"steps", steps},
                                      {"tint", tint},
                                      {"sharpen", sharpen * steps / kStrideSteps}},
                                     pigments_.Uniforms(step)),
                         sharpen > 0 ? 9 : 5});
}

Surface AdvectedPainter::CurrentSurface(double step, const SurfaceOptions& /*options*/,
                                        gpu::Commands& commands) {
  const bool moved = step > static_cast<double>(first_step_);
  if (moved) PaintUpTo(step, commands);
  gpu::Uniforms uniforms = pigments_.Uniforms(step);
  // The pigments' textures are in the canvas already, and an export would copy them.
  std::erase_if(uniforms, [](const auto& one) {
    return std::holds_alternative<const gpu::Texture*>(one.second);
  });
  uniforms["canvas"] = moved ? painted_ : start_;
  return {.shader = {{"gas_giant/advected/surface.glsl"}, pigments_.Defines()},
          .uniforms = std::move(uniforms),
          .samples_around = 3 * start_->Side(),
          .cost = 8};
}

}  // namespace gasworks::gas_giant
