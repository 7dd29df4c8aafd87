#include "server/planet/gas_giant/gas_giant.h"

#include <algorithm>

#include "proto/support/status.h"
#include "server/planet/gas_giant/painter.h"

namespace gasworks::gas_giant {
namespace {

int64_t FirstLoopedInterval(const PainterTraits& painter, Loop loop) {
  return IntervalAfter(loop.start - painter.memory_steps);
}

int64_t FirstStep(const PainterTraits& painter, Loop loop) {
  const int64_t first = -painter.spin_up_steps;
  return loop.steps == 0 ? first
                         : std::min(first, FirstLoopedInterval(painter, loop) * kIntervalSteps);
}

class GasGiant : public Planet {
 public:
  GasGiant(const v1::Recipe& recipe, const PainterTraits& painter, Loop loop,
           const std::optional<SourceCube>& source, gpu::Storage& storage, gpu::Commands& commands)
      : step_(FirstStep(painter, loop)),
        interval_(IntervalAfter(step_)),
        flow_(recipe, painter.flow, FlowSide(recipe), storage, commands, loop,
              FirstLoopedInterval(painter, loop)),
        pigments_(flow_, source, flow_.Side(), storage, commands),
        last_step_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, flow_.Side()))) {
    flow_.BeginInterval(interval_, commands);
    painter_ = PainterOf(recipe).make({recipe, flow_, pigments_, step_, storage, commands});
  }

  int64_t Step() const override { return step_; }

  // An interval stays open until the first step beyond it, so that an update always has one to
  // change.
  void Advance(int64_t target, gpu::Commands& commands) override {
    if (IntervalAfter(step_) != interval_) {
      painter_->EndInterval(step_, commands);
      flow_.BeginInterval(++interval_, commands);
    }
    step_ = painter_->Advance(step_, std::min(target, (interval_ + 1) * kIntervalSteps), commands);
  }

  void Update(const v1::Recipe& recipe, gpu::Commands& commands) override {
    painter_->DrawState(interval_, commands);  // While the wind is still the old one.
    const bool new_wind = flow_.Update(recipe, step_, commands);
    painter_->Update(interval_, new_wind);
    pigments_.Update(commands);
  }

  Surface CurrentSurface(const SurfaceOptions& options, gpu::Commands& commands) override {
    Surface surface = painter_->CurrentSurface(static_cast<double>(step_) - options.steps_early,
                                               options, commands);
    if (options.flow) {
      // Before its first step, a planet has only the next one to show.
      const int64_t from = std::max(step_ - 1, interval_ * kIntervalSteps);
      flow_.DrawDisplacement(last_step_, from, static_cast<double>(from + 1), commands);
      surface.last_step = last_step_;
    }
    return surface;
  }

  std::vector<glm::dvec2> StormPlaces() const override { return flow_.StormPlaces(step_); }

  PlanetState State() const override {
    PlanetState state = flow_.State();
    std::ranges::copy(painter_->State(interval_), std::back_inserter(state.textures));
    return state;
  }

  void DrawState(gpu::Commands& commands) override { painter_->DrawState(interval_, commands); }

  void CopyFrom(const Planet& other, gpu::Commands& commands) override {
    const auto& giant = dynamic_cast<const GasGiant&>(other);
    step_ = giant.step_;
    interval_ = giant.interval_;
    flow_.CopyFrom(giant.flow_, commands);
    painter_->CopyFrom(*giant.painter_, commands);
  }

  void Resume(int64_t step, const std::vector<double>& numbers, gpu::Commands& commands) override {
    step_ = step;
    interval_ = std::max(interval_, IntervalAfter(step - 1));
    flow_.Resume(interval_, numbers);
    painter_->Resume(interval_);
    pigments_.Update(commands);
  }

 private:
  int64_t step_;
  int64_t interval_;
  Flow flow_;
  Pigments pigments_;
  const gpu::Texture* last_step_;
  std::unique_ptr<Painter> painter_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Planet>> MakePlanet(const v1::Recipe& recipe, Loop loop,
                                                   gpu::Storage& storage, gpu::Commands& commands) {
  ASSIGN_OR_RETURN(const std::optional<SourceCube> source,
                   LoadSourceCube(recipe.gas_giant().clouds(), 2 * FlowSide(recipe)));
  return std::make_unique<GasGiant>(recipe, PainterOf(recipe).traits(recipe), loop, source, storage,
                                    commands);
}

}  // namespace gasworks::gas_giant
