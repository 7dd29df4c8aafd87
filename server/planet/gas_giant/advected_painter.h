#pragma once

#include "server/gpu/storage.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/pigments.h"
#include "server/planet/gas_giant/weather.h"

namespace gasworks::gas_giant {

// Prii's painter: a double-buffered cubemap of colour, which every step is moved by the wind and
// tinted a little toward the pigments.
class AdvectedPainter : public Painter {
 public:
  // Starts as the bare pigments at `step`.
  AdvectedPainter(const Weather& weather, Pigments& pigments, int wind_side, int color_side,
                  int64_t step, gpu::Storage& storage, gpu::Commands& commands);

  int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) override;
  Surface Look(double step, gpu::Commands& commands) override;
  std::vector<const gpu::Texture*> State(int64_t /*leg*/) const override { return {front_}; }

 private:
  void Paint(int64_t step, double tint, gpu::Commands& commands);

  const Weather& weather_;
  Pigments& pigments_;
  const gpu::Texture* displacement_;
  const gpu::Texture* front_;
  const gpu::Texture* back_;
};

}  // namespace gasworks::gas_giant
