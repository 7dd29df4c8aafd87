#pragma once

#include <array>
#include <optional>

#include "server/gpu/storage.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/pigments.h"
#include "server/planet/gas_giant/units.h"
#include "server/planet/gas_giant/weather.h"

namespace gasworks::gas_giant {

// Keeps the displacement maps of the last few legs. Each pixel walks back through them and blends
// the colour and cloud that its gas met on the way, so nothing is ever resampled and blurred.
class TracedPainter : public Painter {
 public:
  static constexpr int kLegs = 12;  // LEGS in the shader.
  static constexpr int kHistorySteps = kLegs * kLegSteps;

  TracedPainter(const Weather& weather, Pigments& pigments, int side, gpu::Storage& storage);

  int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) override;
  void EndLeg(int64_t step, gpu::Commands& commands) override;
  void Update() override { drawn_step_.reset(); }
  Surface Look(double step, gpu::Commands& commands) override;
  std::vector<const gpu::Texture*> State(int64_t leg) const override;

 private:
  const gpu::Texture* MapOf(int64_t leg) const;
  void DrawNewestLeg(double step, gpu::Commands& commands);

  const Weather& weather_;
  Pigments& pigments_;
  std::array<const gpu::Texture*, kLegs> ring_{};
  std::optional<double> drawn_step_;
};

}  // namespace gasworks::gas_giant
