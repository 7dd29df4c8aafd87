#pragma once

#include "server/image/picture.h"

// Measures of how far a picture is from its reference, in levels of 8 bits. Both have one size.

namespace gasworks::self_test {

inline constexpr int kBlockSide = 8;

// Of absolute differences, pixel by pixel.
struct Difference {
  double mean = 0;
  double worst_block = 0;  // The mean of a block, which shows a fault in one small feature.
};
Difference Compare(const Picture& picture, const Picture& reference);

// What stays the same when a pattern moves by some pixels, as a deep tile's does between drivers.
struct Statistics {
  glm::dvec3 mean;
  double spread = 0;  // The standard deviation.
  // The root mean square of each pixel's difference from the mean of its four neighbours. Steps in
  // a sampler's filtering raise it, and lost detail lowers it.
  double grain = 0;
};
Statistics StatisticsOf(const Picture& picture);

}  // namespace gasworks::self_test
