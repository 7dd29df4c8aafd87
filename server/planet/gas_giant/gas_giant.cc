#include "server/planet/gas_giant/gas_giant.h"

#include <algorithm>

#include "proto/support/status.h"
#include "server/planet/gas_giant/advected_painter.h"
#include "server/planet/gas_giant/traced_painter.h"

namespace gasworks::gas_giant {
namespace {

int GridSide(const v1::Recipe& recipe, uint32_t standard) {
  const int side = static_cast<int>(standard);
  if (recipe.quality() == v1::Recipe::DRAFT) return side / 2;
  return recipe.quality() == v1::Recipe::HIGH ? side * 2 : side;
}

int WindSide(const v1::Recipe& recipe) { return GridSide(recipe, recipe.gas_giant().resolution()); }

int64_t FirstStep(const v1::GasGiant& giant) {
  const bool traced = giant.painter() == v1::GasGiant::TRACED;
  return -std::max<int64_t>(giant.spin_up(), traced ? TracedPainter::kHistorySteps : 0);
}

class GasGiant : public Planet {
 public:
  GasGiant(const v1::Recipe& recipe, const std::optional<SourceCube>& source, gpu::Storage& storage,
           gpu::Commands& commands)
      : step_(FirstStep(recipe.gas_giant())),
        leg_(LegAfter(step_)),
        weather_(recipe, WindSide(recipe), storage, commands),
        pigments_(weather_, source, WindSide(recipe), storage, commands) {
    weather_.BeginLeg(leg_, commands);
    const v1::GasGiant& giant = recipe.gas_giant();
    if (giant.painter() == v1::GasGiant::TRACED) {
      painter_ = std::make_unique<TracedPainter>(weather_, pigments_, WindSide(recipe), storage);
    } else {
      painter_ = std::make_unique<AdvectedPainter>(weather_, pigments_, WindSide(recipe),
                                                   GridSide(recipe, giant.advected().resolution()),
                                                   step_, storage, commands);
    }
  }

  int64_t Step() const override { return step_; }

  // A leg stays open until the first step beyond it, so that an update always has one to change.
  void Advance(int64_t target, gpu::Commands& commands) override {
    if (LegAfter(step_) != leg_) {
      painter_->EndLeg(step_, commands);
      weather_.BeginLeg(++leg_, commands);
    }
    step_ = painter_->Advance(step_, std::min(target, (leg_ + 1) * kLegSteps), commands);
  }

  void Update(const v1::Recipe& recipe, gpu::Commands& commands) override {
    weather_.Update(recipe, step_, commands);
    pigments_.Update(commands);
    painter_->Update();
  }

  Surface Look(gpu::Commands& commands) override { return painter_->Look(step_, commands); }

 private:
  int64_t step_;
  int64_t leg_;
  Weather weather_;
  Pigments pigments_;
  std::unique_ptr<Painter> painter_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, gpu::Storage& storage,
                                             gpu::Commands& commands) {
  ASSIGN_OR_RETURN(const std::optional<SourceCube> source,
                   LoadSourceCube(recipe.gas_giant().clouds(), 2 * WindSide(recipe)));
  return std::make_unique<GasGiant>(recipe, source, storage, commands);
}

}  // namespace gasworks::gas_giant
