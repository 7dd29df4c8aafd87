#pragma once

#include <array>
#include <optional>

#include "server/gpu/storage.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/pigments.h"
#include "server/planet/gas_giant/turbulence/subgrid_turbulence.h"
#include "server/planet/gas_giant/units.h"
#include "server/planet/gas_giant/weather.h"
#include "shaders/paint/backtrace.h"

namespace gasworks::gas_giant {

// Keeps the displacement maps of the last few intervals. Each pixel is traced back through them and
// blends the colour and cloud that its gas met on the way, so nothing is ever resampled and
// blurred.
class TracedPainter : public Painter {
 public:
  static constexpr int kIntervals = kTracedIntervals;
  static constexpr int kHistorySteps = kIntervals * kIntervalSteps;

  TracedPainter(Weather& weather, Pigments& pigments, int side, gpu::Storage& storage,
                gpu::Commands& commands);

  int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) override;
  void EndInterval(int64_t step, gpu::Commands& commands) override;
  void Update(bool new_wind) override;
  Surface CurrentSurface(double step, bool quick, gpu::Commands& commands) override;
  std::vector<const gpu::Texture*> State(int64_t interval) const override;

 private:
  const gpu::Texture* MapOf(int64_t interval) const;
  const gpu::Texture* DrawNewestInterval(double step, bool coarsely, gpu::Commands& commands);

  Weather& weather_;
  Pigments& pigments_;
  const gpu::Texture* intervals_;
  std::array<const gpu::Texture*, kIntervals> ring_{};  // Its parts.
  std::optional<double> drawn_step_;
  const gpu::Texture* coarse_interval_;
  std::optional<double> coarse_step_;
  std::optional<SubgridTurbulence> turbulence_;  // Only if LAYERED.
};

}  // namespace gasworks::gas_giant
