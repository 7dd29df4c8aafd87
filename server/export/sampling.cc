#include "server/export/sampling.h"

#include <algorithm>
#include <cmath>

namespace gasworks {
namespace {

constexpr int kMostSamplesAcross = 8;
constexpr double kDetailZeroAround = 2048;

// A little past a whole number still counts as that number.
int RoundedUp(double value) { return static_cast<int>(std::ceil(value - 0.25)); }

}  // namespace

Sampling::Sampling(const Surface& surface, const Projection& projection, Priority priority) {
  const double wanted = surface.samples_around / (priority == Priority::kPreview ? 2.0 : 1.0);
  across = std::clamp(RoundedUp(wanted / projection.pixels_around), 1, kMostSamplesAcross);
  around = across * projection.pixels_around;
  detail = std::clamp(RoundedUp(std::log2(around / kDetailZeroAround)), 0, surface.most_detail);
}

}  // namespace gasworks
