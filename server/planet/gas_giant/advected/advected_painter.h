#pragma once

#include <optional>

#include "server/gpu/storage.h"
#include "server/planet/gas_giant/flow.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/pigments.h"

namespace gasworks::gas_giant {

// Prii's painter: a double-buffered cubemap of colour, which is moved by the wind and tinted a
// little toward the pigments. Resampling is what costs and what blurs, so it is done for a stride
// of steps at once. A step within a stride is painted only if its surface is asked for.
class AdvectedPainter : public Painter {
 public:
  static constexpr int kStrideSteps = 4;

  static PainterTraits TraitsOf(const v1::Recipe& recipe);

  // Starts as the bare pigments.
  explicit AdvectedPainter(const PainterInputs& inputs);

  int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) override;
  void EndInterval(int64_t step, gpu::Commands& commands) override { EndStride(step, commands); }
  void Update(int64_t /*interval*/, bool /*new_wind*/) override { painted_step_.reset(); }
  Surface CurrentSurface(double step, const SurfaceOptions& options,
                         gpu::Commands& commands) override;
  std::vector<const gpu::Texture*> State(int64_t /*interval*/) const override { return {start_}; }
  void CopyFrom(const Painter& other, gpu::Commands& commands) override;

 private:
  void EndStride(int64_t step, gpu::Commands& commands);
  void PaintUpTo(double step, gpu::Commands& commands);
  void Paint(double step, double steps, double tint, gpu::Commands& commands);

  Flow& flow_;
  Pigments& pigments_;
  const int64_t first_step_;
  const gpu::Texture* displacement_;
  const gpu::Texture* start_;  // Of the present stride.
  const gpu::Texture* painted_;
  std::optional<double> painted_step_;
};

}  // namespace gasworks::gas_giant
