#include "server/planet/gas_giant/traced/traced_painter.h"

#include "server/planet/sphere.h"

namespace gasworks::gas_giant {
namespace {

constexpr int kDetailIntervals = 3;
// Older ones count for little, and the younger have stretched their detail out of sight.
constexpr int kFineTracedIntervals = 7;

// The squares of a sine arch at even spacing have a constant sum, so the texture never pulses.
double DetailWeight(double age) { return std::sin(kPi * std::min(age / kDetailIntervals, 1.0)); }

// The offset and weight of the fine noise that each of the youngest intervals lays down.
std::vector<glm::vec4> NoiseDetails(const Flow& flow, int64_t interval, double newest) {
  std::vector<glm::vec4> details(kDetailIntervals);
  for (int i = 0; i < kDetailIntervals; ++i) {
    details[i] = {flow.CloudOffset("detail", interval - i),
                  flow.Giant().clouds().detail() * DetailWeight(newest + i)};
  }
  return details;
}

}  // namespace

TracedPainter::TracedPainter(const PainterInputs& inputs)
    : BacktracePainter(inputs, kFineTracedIntervals) {}

Surface TracedPainter::CurrentSurface(double step, const SurfaceOptions& options,
                                      gpu::Commands& commands) {
  const int64_t interval = IntervalBefore(step);
  const double newest = Intervals(step) - static_cast<double>(interval);
  Surface surface = Backtrace(step, options, commands);
  pigments_.Draw(step, commands);
  gpu::Append(surface.shader,
              {{"gas_giant/traced/surface.glsl"}, {{"WHOLE_INTERVAL", newest == 1}}});
  gpu::AddAll(surface.uniforms, {{"intervalDetails", NoiseDetails(flow_, interval, newest)}});
  surface.samples_around = 8 * MapSide(options);
  surface.cost = 30;
  return surface;
}

}  // namespace gasworks::gas_giant
