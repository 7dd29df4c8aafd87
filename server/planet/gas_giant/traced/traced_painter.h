#pragma once

#include "server/planet/gas_giant/backtrace_painter.h"

namespace gasworks::gas_giant {

// Shows what the backtrace brings, with octaves of young, stretched noise for its finest detail.
class TracedPainter : public BacktracePainter {
 public:
  static PainterTraits TraitsOf(const v1::Recipe& recipe) { return BacktraceTraits(recipe); }

  explicit TracedPainter(const PainterInputs& inputs);

  Surface CurrentSurface(double step, const SurfaceOptions& options,
                         gpu::Commands& commands) override;
};

}  // namespace gasworks::gas_giant
