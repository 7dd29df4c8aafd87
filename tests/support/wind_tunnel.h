#pragma once

#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/units.h"
#include "tests/support/real_gpu.h"

namespace gasworks::gas_giant {

// A planet's flow with no painter, at interval 0.
class WindTunnel {
 public:
  explicit WindTunnel(const v1::Recipe& recipe)
      : side_(static_cast<int>(recipe.gas_giant().resolution())),
        flow_(recipe, PainterOf(recipe).traits(recipe).flow, side_, storage_, commands_),
        map_(storage_.Declare(gpu::Cube(gpu::Format::kRgba32F, side_))) {
    flow_.BeginInterval(0, commands_);
    RunAll(commands_);
  }

  void RunIntervals(int intervals) {
    for (int i = 0; i < intervals; ++i) {
      flow_.BeginInterval(++interval_, commands_);
      RunAll(commands_);
    }
  }

  // From each texel to where its gas was this many steps before.
  std::vector<Texel> Displacement(int steps) {
    flow_.DrawDisplacement(map_, interval_ * kIntervalSteps,
                           static_cast<double>(interval_ * kIntervalSteps + steps), commands_);
    RunAll(commands_);
    return ReadCube(map_);
  }

  // In m/s, over one step.
  std::vector<Texel> Wind() {
    std::vector<Texel> texels = Displacement(1);
    for (Texel& texel : texels) texel.value *= -kIntervalSteps / RadiansPerInterval(1);
    return texels;
  }

  const Flow& Air() const { return flow_; }

 private:
  const int side_;
  gpu::Storage storage_{TestGpu()};
  gpu::Commands commands_;
  Flow flow_;
  const gpu::Texture* map_;
  int64_t interval_ = 0;
};

inline double Eastward(const Texel& wind) {
  return glm::dot(glm::dvec3(wind.value), EastAt(LongitudeOf(wind.direction)));
}

}  // namespace gasworks::gas_giant
