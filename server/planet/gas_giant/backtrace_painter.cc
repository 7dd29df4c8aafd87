#include "server/planet/gas_giant/backtrace_painter.h"

#include <glm/common.hpp>
#include <numeric>
#include <utility>

#include "server/planet/sphere.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kIntervals = BacktracePainter::kIntervals;
// The oldest age that the ring holds even when its newest interval has only just begun.
constexpr int kOldestStep = (kIntervals - 1) * kIntervalSteps;
// Intervals that each sample traces itself. Older ones may come from the prepass.
constexpr int kYoungIntervals = 5;
// Tiles finer than any whole map, for which the shaders filter with more care.
constexpr int kMagnifyingDetail = 5;

double EndOf(int64_t interval) { return static_cast<double>((interval + 1) * kIntervalSteps); }

int PlaceInRing(int64_t interval) {
  return static_cast<int>((interval % kIntervals + kIntervals) % kIntervals);
}

// The share of the gas's colour that it took on at each stop of its backtrace. Stop 0 is now, and
// stop 1 is `newest` intervals ago. Each age gives its share to the two stops around it, so the
// shares slide smoothly as the newest interval grows, and the oldest interval has none left when it
// is retired.
std::array<double, kIntervals + 1> ColorShares(const v1::Clouds& clouds, double newest) {
  std::array<double, kIntervals + 1> shares{};
  double left = 1;
  for (int age = 0; age <= kOldestStep; ++age) {
    const double onset = glm::smoothstep(clouds.delay() / 2 - 1, clouds.delay(), 1.0 * age);
    // As the history runs out, the rest is taken over its last intervals.
    const double ending = 3.0 / (kOldestStep - age + 3);
    const double rate = std::max(1 - std::exp(-1 / clouds.memory()), ending * ending);
    const double share = left * onset * rate;
    left -= share;

    const double intervals = Intervals(1.0 * age);
    const double stop = intervals < newest ? intervals / newest : 1 + intervals - newest;
    const int before = std::min(static_cast<int>(stop), kIntervals - 1);
    shares[before] += share * (before + 1 - stop);
    shares[before + 1] += share * (stop - before);
  }
  return shares;
}

// How much shows of cloud raised `age` intervals ago.
double CloudWeight(double age) {
  constexpr double kFadeIntervals = 9;
  return glm::smoothstep(0.0, 2.5, age) * std::exp(-age / kFadeIntervals) *
         (1 - glm::smoothstep(kIntervals - 5.0, 1.0 * kIntervals, age));
}

}  // namespace

PainterTraits BacktracePainter::BacktraceTraits(const v1::Recipe& recipe) {
  constexpr int64_t kHistorySteps = int64_t{kIntervals} * kIntervalSteps;
  const int64_t spin_up = recipe.gas_giant().spin_up();
  return {.flow = {.remembered_intervals = kIntervals},
          .memory_steps = kHistorySteps,
          .spin_up_steps = std::max(
              recipe.quality() == v1::Recipe::DRAFT ? spin_up * 2 / 3 : spin_up, kHistorySteps)};
}

BacktracePainter::Ring::Ring(int side, gpu::Storage& storage)
    : array(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side, kIntervals))) {
  for (int i = 0; i < kIntervals; ++i) maps[i].texture = storage.DeclarePart(array, i);
}

BacktracePainter::Map& BacktracePainter::Ring::Of(int64_t interval) {
  return maps[PlaceInRing(interval)];
}

BacktracePainter::BacktracePainter(const PainterInputs& inputs, int fine_intervals)
    : flow_(inputs.flow),
      pigments_(inputs.pigments),
      storage_(inputs.storage),
      fine_intervals_(fine_intervals),
      fine_(flow_.Side(), storage_),
      half_size_{storage_.Declare(gpu::Cube(gpu::Format::kRgba32F, flow_.Side() / 2))} {}

int64_t BacktracePainter::Advance(int64_t /*step*/, int64_t limit, gpu::Commands& /*commands*/) {
  return limit;
}

// A loop remembers its cycle's winds instead of the latest.
void BacktracePainter::EndInterval(int64_t step, gpu::Commands& commands) {
  if (flow_.Loops()) DrawWhole(IntervalBefore(static_cast<double>(step)), fine_, commands);
}

void BacktracePainter::Update(int64_t interval, bool new_wind) {
  if (new_wind) fine_.Of(interval).end = half_size_.end = std::nullopt;
}

// The newest interval is drawn again whenever it is needed.
std::vector<const gpu::Texture*> BacktracePainter::State(int64_t interval) const {
  std::vector<const gpu::Texture*> maps;
  for (int age = 1; age < kIntervals; ++age)
    maps.push_back(fine_.maps[PlaceInRing(interval - age)].texture);
  return maps;
}

void BacktracePainter::DrawState(int64_t interval, gpu::Commands& commands) {
  DrawBefore(interval, fine_, commands);
}

void BacktracePainter::Resume(int64_t interval) {
  for (int age = 1; age < kIntervals; ++age) fine_.Of(interval - age).end = EndOf(interval - age);
}

void BacktracePainter::CopyFrom(const Painter& other, gpu::Commands& commands) {
  const Ring& from = dynamic_cast<const BacktracePainter&>(other).fine_;
  for (int i = 0; i < kIntervals; ++i) {
    fine_.maps[i].end = from.maps[i].end;
    if (from.maps[i].end) commands.Add(gpu::Copy{from.maps[i].texture, fine_.maps[i].texture});
  }
}

void BacktracePainter::DrawUpTo(double step, Map& map, gpu::Commands& commands) {
  if (std::exchange(map.end, step) != step)
    flow_.DrawDisplacement(map.texture, IntervalBefore(step) * kIntervalSteps, step, commands);
}

void BacktracePainter::DrawWhole(int64_t interval, Ring& ring, gpu::Commands& commands) {
  const double end = EndOf(interval);
  const int64_t age_at_step_zero = -(interval + 1);
  Map& map = ring.Of(interval);
  if (map.end == end || age_at_step_zero >= kIntervals) return;
  if (age_at_step_zero == kIntervals - 1) {
    commands.Add(gpu::Clear{map.texture});  // It has no weight left by then.
  } else if (age_at_step_zero >= fine_intervals_ && !flow_.Loops() && &ring == &fine_) {
    DrawUpTo(end, half_size_, commands);
    commands.Add(gpu::Draw{
        {{"gas_giant/flow/resample.frag"}}, map.texture, {{"source", half_size_.texture}}, 2});
  } else {
    DrawUpTo(end, map, commands);
  }
  map.end = end;
}

void BacktracePainter::DrawBefore(int64_t interval, Ring& ring, gpu::Commands& commands) {
  for (int age = kIntervals - 1; age > 0; --age) DrawWhole(interval - age, ring, commands);
}

Surface BacktracePainter::Backtrace(double step, const SurfaceOptions& options,
                                    gpu::Commands& commands) {
  const bool quick = options.quick;
  const bool coarse = IsCoarse(options);
  if (coarse && !coarse_) coarse_.emplace(half_size_.texture->Side(), storage_);
  Ring& ring = coarse ? *coarse_ : fine_;
  const int64_t interval = IntervalBefore(step);
  DrawBefore(interval, ring, commands);
  DrawUpTo(step, quick ? half_size_ : ring.Of(interval), commands);

  const v1::Clouds& clouds = flow_.Giant().clouds();
  const double newest = Intervals(step) - static_cast<double>(interval);
  const std::array<double, kIntervals + 1> shares = ColorShares(clouds, newest);
  std::vector<glm::vec4> color_shares(kIntervals / 4);
  std::vector<glm::vec4> cloud_weights(kIntervals / 4);
  for (int i = 0; i < kIntervals; ++i) {
    color_shares[i / 4][i % 4] = static_cast<float>(shares[i + 1]);
    cloud_weights[i / 4][i % 4] = static_cast<float>(CloudWeight(newest + i));
  }
  constexpr double kPrepassShare = 0.45;
  std::map<std::string, int> defines = pigments_.Defines();
  gpu::AddAll(defines, {{"QUICK", quick}});
  Surface surface{
      .shader = {.defines = defines},
      .uniforms = gpu::Merged(
          {{"intervals", ring.array},
           {"newestPlace", 1.0 * PlaceInRing(interval)},
           {"colorShares", color_shares},
           {"cloudWeights", cloud_weights},
           {"freshShare", shares[0]},
           {"pastShare", std::accumulate(shares.begin() + 1 + kYoungIntervals, shares.end(), 0.0)},
           {"newestInterval", newest}},
          pigments_.Uniforms(step)),
      .prepass = Prepass{"gas_giant/backtrace/past.frag", {"pastDeck", "pastRest"}, kPrepassShare},
      .most_detail = kMagnifyingDetail};
  if (quick) gpu::AddAll(surface.uniforms, {{"coarseInterval", half_size_.texture}});
  return surface;
}

}  // namespace gasworks::gas_giant
