#pragma once

#include <array>
#include <string>

#include "server/recipe/color.h"
#include "server/recipe/seeded_random.h"

namespace gasworks {

// The colours of a generated planet: those of a real giant, varied, or harmonious hues.
struct GiantPalette {
  static GiantPalette Generate(const SeededRandom& random);

  // 0 is the darkest belt and 1 the brightest zone.
  Oklab Tone(double tone) const;

  std::array<Oklab, 4> ramp;
  Oklab accent;  // For great storms and the odd band.
  Oklab polar;
};

}  // namespace gasworks
