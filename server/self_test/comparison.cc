#include "server/self_test/comparison.h"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <map>

namespace gasworks::self_test {
namespace {

glm::dvec3 LevelsAt(const Picture& picture, int x, int y) { return picture.At(x, y); }

}  // namespace

Difference Compare(const Picture& picture, const Picture& reference) {
  std::map<std::pair<int, int>, double> blocks;
  for (int y = 0; y < reference.height; ++y) {
    for (int x = 0; x < reference.width; ++x) {
      const glm::dvec3 error = glm::abs(LevelsAt(picture, x, y) - LevelsAt(reference, x, y));
      blocks[{x / kBlockSide, y / kBlockSide}] += (error.r + error.g + error.b) / 3;
    }
  }
  Difference difference;
  for (const auto& [place, total] : blocks) {
    difference.mean += total / static_cast<double>(reference.pixels.size());
    difference.worst_block = std::max(difference.worst_block, total / (kBlockSide * kBlockSide));
  }
  return difference;
}

Statistics StatisticsOf(const Picture& picture) {
  glm::dvec3 sum(0);
  double squares = 0;
  double grain_squares = 0;
  for (int y = 1; y + 1 < picture.height; ++y) {
    for (int x = 1; x + 1 < picture.width; ++x) {
      const glm::dvec3 own = LevelsAt(picture, x, y);
      const glm::dvec3 grain = own - (LevelsAt(picture, x - 1, y) + LevelsAt(picture, x + 1, y) +
                                      LevelsAt(picture, x, y - 1) + LevelsAt(picture, x, y + 1)) /
                                         4.0;
      sum += own;
      squares += glm::dot(own, own);
      grain_squares += glm::dot(grain, grain);
    }
  }
  const double count = (picture.width - 2.0) * (picture.height - 2.0);
  const glm::dvec3 mean = sum / count;
  return {.mean = mean,
          .spread = std::sqrt(std::max(squares / count - glm::dot(mean, mean), 0.0) / 3),
          .grain = std::sqrt(grain_squares / count / 3)};
}

}  // namespace gasworks::self_test
