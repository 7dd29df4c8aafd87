#pragma once

#include <cstdint>
#include <memory>

#include "server/gpu/commands.h"
#include "server/planet/gas_giant/flow.h"
#include "server/planet/gas_giant/pigments.h"
#include "server/planet/gas_giant/units.h"
#include "server/planet/planet.h"

namespace gasworks::gas_giant {

// Turns the flow's motion and the pigments into a picture.
class Painter {
 public:
  virtual ~Painter() = default;

  // Moves on from `step` toward `limit`, both within the flow's present interval, and returns
  // the step reached.
  virtual int64_t Advance(int64_t step, int64_t limit, gpu::Commands& commands) = 0;

  // The last chance to use the interval that ends at `step`.
  virtual void EndInterval(int64_t step, gpu::Commands& commands) = 0;

  // The recipe has changed, and perhaps the wind with it.
  virtual void Update(int64_t interval, bool new_wind) = 0;

  // `step` is the present one, or a little before it.
  virtual Surface CurrentSurface(double step, const SurfaceOptions& options,
                                 gpu::Commands& commands) = 0;

  // The textures that remember the past, while `interval` is the present one.
  virtual std::vector<const gpu::Texture*> State(int64_t interval) const = 0;

  // As in Planet.
  virtual void DrawState(int64_t /*interval*/, gpu::Commands& /*commands*/) {}
  virtual void Resume(int64_t /*interval*/) {}
  virtual void CopyFrom(const Painter& other, gpu::Commands& commands) = 0;
};

// What is known of a giant's painter before it is made.
struct PainterTraits {
  FlowOptions flow;
  // The steps after which it shows no trace of earlier wind.
  int64_t memory_steps = 0;
  // The steps that are simulated before step 0.
  int64_t spin_up_steps = 0;
  // Its state holds colours, so a change of colour takes time to show in full.
  bool remembers_colors = false;
  // These three are as in Traits.
  double cloud_relief = 0;
  int loop_granule = kIntervalSteps;
  double coarse_pixels_around = 0;
};

// What a painter is made from. The references outlive it, but for `recipe` and `commands`.
struct PainterInputs {
  const v1::Recipe& recipe;
  Flow& flow;
  Pigments& pigments;
  int64_t first_step;
  gpu::Storage& storage;
  gpu::Commands& commands;
};

// A row of the table in painters.cc.
struct PainterModel {
  v1::GasGiant::Painter name;
  PainterTraits (*traits)(const v1::Recipe& recipe);
  std::unique_ptr<Painter> (*make)(const PainterInputs& inputs);
};

// The recipe is resolved.
const PainterModel& PainterOf(const v1::Recipe& recipe);

}  // namespace gasworks::gas_giant
