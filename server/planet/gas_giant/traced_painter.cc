#include "server/planet/gas_giant/traced_painter.h"

#include <glm/common.hpp>
#include <numeric>

#include "server/planet/sphere.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kLegs = TracedPainter::kLegs;
// The oldest age that the ring holds even when its newest leg has only just begun.
constexpr int kOldestStep = (kLegs - 1) * kLegSteps;
constexpr int kDetailLegs = 3;
// Those that every sample walks itself; see pastOf in the shader.
constexpr int kYoungLegs = 5;
// Older ones count for little, and the younger have stretched their detail out of sight.
constexpr int kFineLegs = 7;

int PlaceInRing(int64_t leg) { return static_cast<int>((leg % kLegs + kLegs) % kLegs); }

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
    const int before = std::min(static_cast<int>(stop), kLegs - 1);
    shares[before] += share * (before + 1 - stop);
    shares[before + 1] += share * (stop - before);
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

TracedPainter::TracedPainter(Weather& weather, Pigments& pigments, int side, gpu::Storage& storage)
    : weather_(weather),
      pigments_(pigments),
      legs_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side, kLegs))),
      coarse_leg_(storage.Declare(gpu::Cube(gpu::Format::kRgba32F, side / 2))) {
  for (int i = 0; i < kLegs; ++i) ring_[i] = storage.DeclarePart(legs_, i);
}

// Nothing is drawn until the leg ends or somebody looks.
int64_t TracedPainter::Advance(int64_t /*step*/, int64_t limit, gpu::Commands& /*commands*/) {
  return limit;
}

void TracedPainter::EndLeg(int64_t step, gpu::Commands& commands) {
  const auto end = static_cast<double>(step);
  const int64_t age_at_step_zero = -step / kLegSteps;
  if (age_at_step_zero >= kLegs) return;
  const gpu::Texture* map = MapOf(LegBefore(end));
  if (age_at_step_zero == kLegs - 1) {
    commands.Add(gpu::Clear{map});  // It has no weight left by then.
  } else if (age_at_step_zero >= kFineLegs && !weather_.Loops()) {
    const gpu::Texture* coarse = DrawNewestLeg(end, true, commands);
    commands.Add(gpu::Draw{{{"wind/resample.frag"}}, map, {{"source", coarse}}, 2});
  } else {
    DrawNewestLeg(end, false, commands);
  }
}

void TracedPainter::Update(bool new_wind) {
  if (new_wind) drawn_step_ = coarse_step_ = std::nullopt;
}

const gpu::Texture* TracedPainter::MapOf(int64_t leg) const { return ring_[PlaceInRing(leg)]; }

// The newest leg is drawn again whenever it is needed.
std::vector<const gpu::Texture*> TracedPainter::State(int64_t leg) const {
  std::vector<const gpu::Texture*> maps;
  for (int age = 1; age < kLegs; ++age) maps.push_back(MapOf(leg - age));
  return maps;
}

const gpu::Texture* TracedPainter::DrawNewestLeg(double step, bool coarsely,
                                                 gpu::Commands& commands) {
  const int64_t leg = LegBefore(step);
  const gpu::Texture* map = coarsely ? coarse_leg_ : MapOf(leg);
  if (std::exchange(coarsely ? coarse_step_ : drawn_step_, step) != step)
    weather_.DrawDisplacement(map, leg * kLegSteps, step, commands);
  return map;
}

Surface TracedPainter::CurrentSurface(double step, bool quick, gpu::Commands& commands) {
  DrawNewestLeg(step, quick, commands);
  pigments_.Draw(step, commands);

  const v1::Clouds& clouds = weather_.Giant().clouds();
  const int64_t leg = LegBefore(step);
  const double newest = Legs(step) - static_cast<double>(leg);
  const std::array<double, kLegs + 1> shares = ColorShares(clouds, newest);
  gpu::Uniforms uniforms = pigments_.Uniforms(step);
  std::vector<glm::vec4> color_shares(kLegs / 4);
  std::vector<glm::vec4> cloud_weights(kLegs / 4);
  std::vector<glm::vec4> details;
  for (int i = 0; i < kLegs; ++i) {
    color_shares[i / 4][i % 4] = static_cast<float>(shares[i + 1]);
    cloud_weights[i / 4][i % 4] = static_cast<float>(CloudWeight(newest + i));
    if (i < kDetailLegs) {
      details.emplace_back(weather_.CloudOffset("detail", leg - i),
                           clouds.detail() * DetailWeight(newest + i));
    }
  }
  uniforms["legs"] = legs_;
  uniforms["newestPlace"] = 1.0 * PlaceInRing(leg);
  if (quick) uniforms["coarseLeg"] = coarse_leg_;
  uniforms["colorShares"] = color_shares;
  uniforms["cloudWeights"] = cloud_weights;
  uniforms["legDetails"] = details;
  uniforms["freshShare"] = shares[0];
  uniforms["pastShare"] = std::accumulate(shares.begin() + 1 + kYoungLegs, shares.end(), 0.0);
  uniforms["newestLeg"] = newest;
  gpu::Shader shader = {{"surface/traced.glsl"}, pigments_.Defines()};
  shader.defines.insert({{"HAS_PREPASS", 0}, {"WHOLE_LEG", 0}, {"QUICK", quick}});
  gpu::Shader past = {{"paint/past.frag"}, pigments_.Defines()};
  past.defines.insert({{"WHOLE_LEG", newest == 1}, {"QUICK", quick}});
  return {.shader = std::move(shader),
          .uniforms = std::move(uniforms),
          .samples_around = 8 * ring_[0]->Side(),
          .cost = 30,
          .prepass = {{std::move(past), {"pastDeck", "pastRest"}, 0.45}}};
}

}  // namespace gasworks::gas_giant
