#include "server/planet/gas_giant/traced_painter.h"

#include <glm/common.hpp>

#include "absl/strings/str_cat.h"
#include "server/planet/sphere.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kLegs = TracedPainter::kLegs;
// The oldest age that the ring holds even when its newest leg has only just begun.
constexpr int kOldestStep = (kLegs - 1) * kLegSteps;
constexpr int kDetailLegs = 3;

// The share of the gas's colour that it took on at each stop of its walk. Stop 0 is now, and stop 1
// is `newest` legs ago. Each age gives its share to the two stops around it, so the shares slide
// smoothly as the newest leg grows, and the oldest leg has none left when it is retired.
std::array<double, kLegs + 1> ColorShares(const v1::Clouds& clouds, double newest) {
  std::array<double, kLegs + 1> shares{};
  double left = 1;
  for (int age = 0; age <= kOldestStep; ++age) {
    const double onset = glm::smoothstep(clouds.delay() / 2 - 1, clouds.delay(), 1.0 * age);
    // As the history runs out, the rest is taken over its last legs.
    const double ending = 3.0 / (kOldestStep - age + 3);
    const double rate = std::max(1 - std::exp(-1 / clouds.memory()), ending * ending);
    const double share = left * onset * rate;
    left -= share;

    const double legs = Legs(1.0 * age);
    const double stop = legs < newest ? legs / newest : 1 + legs - newest;
    const int before = static_cast<int>(stop);
    shares[before] += share * (1 - glm::fract(stop));
    shares[before + 1] += share * glm::fract(stop);
  }
  return shares;
}

// How much shows of cloud raised `age` legs ago.
double CloudWeight(double age) {
  constexpr double kFadeLegs = 9;
  return glm::smoothstep(0.0, 2.5, age) * std::exp(-age / kFadeLegs) *
         (1 - glm::smoothstep(kLegs - 5.0, 1.0 * kLegs, age));
}

// The squares of a sine arch at even spacing have a constant sum, so the texture never pulses.
double DetailWeight(double age) { return std::sin(kPi * std::min(age / kDetailLegs, 1.0)); }

}  // namespace

TracedPainter::TracedPainter(const Weather& weather, Pigments& pigments, int side,
                             gpu::Storage& storage)
    : weather_(weather), pigments_(pigments) {
  for (auto& map : ring_) map = storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side));
}

// Nothing is drawn until the leg ends or somebody looks.
int64_t TracedPainter::Advance(int64_t /*step*/, int64_t limit, gpu::Commands& /*commands*/) {
  return limit;
}

void TracedPainter::EndLeg(int64_t step, gpu::Commands& commands) {
  const bool seen_at_step_zero = step > -kHistorySteps;
  if (seen_at_step_zero) DrawNewestLeg(static_cast<double>(step), commands);
}

const gpu::Texture* TracedPainter::MapOf(int64_t leg) const {
  return ring_[(leg % kLegs + kLegs) % kLegs];
}

// The newest leg is drawn again whenever it is needed.
std::vector<const gpu::Texture*> TracedPainter::State(int64_t leg) const {
  std::vector<const gpu::Texture*> maps;
  for (int age = 1; age < kLegs; ++age) maps.push_back(MapOf(leg - age));
  return maps;
}

void TracedPainter::DrawNewestLeg(double step, gpu::Commands& commands) {
  if (drawn_step_ == step) return;
  drawn_step_ = step;
  const int64_t leg = LegBefore(step);
  weather_.DrawDisplacement(MapOf(leg), leg * kLegSteps, step, commands);
}

Surface TracedPainter::Look(double step, gpu::Commands& commands) {
  DrawNewestLeg(step, commands);
  pigments_.Draw(step, commands);

  const v1::Clouds& clouds = weather_.Giant().clouds();
  const int64_t leg = LegBefore(step);
  const double newest = Legs(step) - static_cast<double>(leg);
  const std::array<double, kLegs + 1> shares = ColorShares(clouds, newest);
  gpu::Uniforms uniforms = pigments_.Uniforms(step);
  std::vector<glm::vec4> weights;
  std::vector<glm::vec4> details;
  for (int i = 0; i < kLegs; ++i) {
    uniforms[absl::StrCat("legs[", i, "]")] = MapOf(leg - i);
    weights.emplace_back(shares[i + 1], CloudWeight(newest + i), 0, 0);
    if (i < kDetailLegs) {
      details.emplace_back(weather_.CloudOffset("detail", leg - i),
                           clouds.detail() * DetailWeight(newest + i));
    }
  }
  uniforms["legWeights"] = weights;
  uniforms["legDetails"] = details;
  uniforms["freshShare"] = shares[0];
  uniforms["newestLeg"] = newest;
  return {.shader = {{"surface/traced.glsl"}, pigments_.Defines()},
          .uniforms = std::move(uniforms),
          .samples_around = 8 * ring_[0]->Side(),
          .cost = 60};
}

}  // namespace gasworks::gas_giant
