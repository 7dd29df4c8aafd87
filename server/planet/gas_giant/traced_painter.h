#pragma once

#include <array>
#include <optional>

#include "server/gpu/storage.h"
#include "server/planet/gas_giant/flow.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/pigments.h"
#include "server/planet/gas_giant/turbulence/subgrid_turbulence.h"
#include "server/planet/gas_giant/units.h"
#include "shaders/gas_giant/backtrace/backtrace.h"

namespace gasworks::gas_giant {

// Keeps the displacement maps of the last few intervals. Each pixel is traced back through them and
// blends the colour and cloud that its gas met on the way, so nothing is ever resampled and
// blurred. A map is drawn only when it is first seen, from the wind that the flow remembers.
class TracedPainter : public Painter {
 public:
  static constexpr int kIntervals = kTracedIntervals;
  static constexpr int kHistorySteps = kIntervals * kIntervalSteps;

  // Whether maps of half this side give nearly the same look.
  static bool HasDetailToSpare(const v1::GasGiant& giant, int side);

  TracedPainter(Flow& flow, Pigments& pigments, int side, gpu::Storage& storage,
                gpu::Commands& commands);

  int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) override;
  void EndInterval(int64_t step, gpu::Commands& commands) override;
  void Update(int64_t interval, bool new_wind) override;
  Surface CurrentSurface(double step, const SurfaceOptions& options,
                         gpu::Commands& commands) override;
  std::vector<const gpu::Texture*> State(int64_t interval) const override;
  void DrawState(int64_t interval, gpu::Commands& commands) override;
  void Resume(int64_t interval) override;
  void CopyFrom(const Painter& other, gpu::Commands& commands) override;

 private:
  struct Map {
    const gpu::Texture* texture = nullptr;
    std::optional<double> end;  // The step up to which it has been drawn.
  };

  struct Ring {
    Ring(int side, gpu::Storage& storage);
    Map& Of(int64_t interval);

    const gpu::Texture* array;
    std::array<Map, kIntervals> maps;  // Its parts.
  };

  // The interval in which `step` ends, up to there.
  void DrawUpTo(double step, Map& map, gpu::Commands& commands);
  void DrawWhole(int64_t interval, Ring& ring, gpu::Commands& commands);
  void DrawBefore(int64_t interval, Ring& ring, gpu::Commands& commands);

  Flow& flow_;
  Pigments& pigments_;
  gpu::Storage& storage_;
  Ring fine_;
  std::optional<Ring> coarse_;  // Once a coarse surface has been asked for.
  Map half_size_;               // For quick pictures, and the old intervals of the spin-up.
  std::optional<SubgridTurbulence> turbulence_;  // Only if LAYERED.
};

}  // namespace gasworks::gas_giant
