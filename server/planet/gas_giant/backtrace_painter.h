#pragma once

#include <array>
#include <optional>

#include "server/gpu/storage.h"
#include "server/planet/gas_giant/flow.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/pigments.h"
#include "server/planet/gas_giant/units.h"
#include "shaders/gas_giant/backtrace/backtrace.h"

namespace gasworks::gas_giant {

// The base of the painters that trace. Keeps the displacement maps of the last few intervals. Each
// pixel is traced back through them and blends the colour and cloud that its gas met on the way, so
// nothing is ever resampled and blurred. A map is drawn only when it is first seen, from the wind
// that the flow remembers.
class BacktracePainter : public Painter {
 public:
  static constexpr int kIntervals = kTracedIntervals;

  int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) override;
  void EndInterval(int64_t step, gpu::Commands& commands) override;
  void Update(int64_t interval, bool new_wind) override;
  std::vector<const gpu::Texture*> State(int64_t interval) const override;
  void DrawState(int64_t interval, gpu::Commands& commands) override;
  void Resume(int64_t interval) override;
  void CopyFrom(const Painter& other, gpu::Commands& commands) override;

  // With what every backtrace needs filled in.
  static PainterTraits BacktraceTraits(const v1::Recipe& recipe);

 protected:
  // Of the intervals before step 0, all but the youngest `fine_intervals` are drawn at half the
  // size.
  BacktracePainter(const PainterInputs& inputs, int fine_intervals);

  // Whether the surface reads maps of half the size throughout.
  bool IsCoarse(const SurfaceOptions& options) const { return options.coarse && !flow_.Loops(); }
  // Draws the maps that `step` needs. The surface has the inputs of
  // gas_giant/backtrace/backtrace.glsl and its prepass, but no file, and the pigments have yet to
  // be drawn.
  Surface Backtrace(double step, const SurfaceOptions& options, gpu::Commands& commands);
  // Of the maps that the surface reads.
  int MapSide(const SurfaceOptions& options) const {
    return IsCoarse(options) ? half_size_.texture->Side() : fine_.array->Side();
  }

  Flow& flow_;
  Pigments& pigments_;
  gpu::Storage& storage_;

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

  const int fine_intervals_;
  Ring fine_;
  std::optional<Ring> coarse_;  // Once a coarse surface has been asked for.
  Map half_size_;               // For quick pictures, and the old intervals of the spin-up.
};

}  // namespace gasworks::gas_giant
