#include "server/fit/bands.h"

#include <algorithm>
#include <cmath>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <limits>

#include "server/recipe/seeds.h"

namespace gasworks::fit {
namespace {

constexpr int kRows = ColorMap::kRows;

// The rows at which bands begin, and kRows: the division with the least squared error of colour,
// if each band costs `penalty`. This is optimal partitioning, by dynamic programming.
std::vector<int> Partition(const std::vector<RowStatistics>& rows, double penalty) {
  constexpr int kThinnest = 2;
  std::vector<double> least(kRows + 1, std::numeric_limits<double>::infinity());
  std::vector<int> last_start(kRows + 1);
  least[0] = 0;
  for (int end = 1; end <= kRows; ++end) {
    glm::dvec3 sum(0);
    double squares = 0;
    for (int start = end - 1; start >= 0; --start) {
      const glm::dvec3 color = Perceived(rows[start].mean);
      sum += color;
      squares += glm::dot(color, color);
      const double cost = least[start] + penalty + squares - glm::dot(sum, sum) / (end - start);
      if (end - start < kThinnest || cost >= least[end]) continue;
      least[end] = cost;
      last_start[end] = start;
    }
  }
  std::vector<int> edges = {kRows};
  while (edges.front() > 0) edges.insert(edges.begin(), last_start[edges.front()]);
  return edges;
}

std::vector<int> BandEdges(const std::vector<RowStatistics>& rows) {
  constexpr size_t kMostBands = 64;  // More would be no pleasure to edit.
  double penalty = 2e-4;             // A difference that is just visible, over two rows.
  std::vector<int> edges = Partition(rows, penalty);
  while (edges.size() > kMostBands + 1) edges = Partition(rows, penalty *= 1.1);
  return edges;
}

// The degrees over which a smoothstep between two bands is as steep as the map is at their edge.
double EdgeWidth(const std::vector<RowStatistics>& rows, int edge, Oklab jump) {
  constexpr double kSmoothstepSlope = 1.5;
  const double slope =
      glm::length(Perceived(rows[edge].mean - rows[edge - 1].mean)) / ColorMap::kCellDegrees;
  return kSmoothstepSlope * glm::length(Perceived(jump)) / std::max(slope, 1e-6);
}

// What is left of a profile when its broad trend is taken away.
std::vector<double> HighPassed(const std::vector<double>& values) {
  constexpr double kTrendRows = 8 / ColorMap::kCellDegrees;
  std::vector<double> rest = values;
  for (int row = 0; row < std::ssize(values); ++row) {
    double sum = 0;
    double weights = 0;
    for (int other = 0; other < std::ssize(values); ++other) {
      const double weight = std::exp(-0.5 * std::pow((other - row) / kTrendRows, 2));
      sum += weight * values[other];
      weights += weight;
    }
    rest[row] -= sum / weights;
  }
  return rest;
}

// In m/s, at the top of each row and at the south pole. A map holds no winds, so these follow
// Jupiter's rule: bright zones are anticyclonic, dark belts cyclonic, and the equator runs east.
std::vector<double> PlausibleWinds(const std::vector<RowStatistics>& rows) {
  constexpr double kFastestJet = 60;
  constexpr double kEquatorialJet = 85;
  constexpr double kEquatorialDegrees = 13;
  constexpr double kFaintLightness = 0.01;  // Any band that is clearer than this gets a full jet.
  std::vector<double> lightness(kRows);
  std::ranges::transform(rows, lightness.begin(), [](const auto& row) { return row.mean.x; });
  lightness = HighPassed(lightness);
  std::vector<double> winds = {0};
  for (int row = 0; row < kRows; ++row) {
    const double southward = row < kRows / 2 ? -1 : 1;
    winds.push_back(winds.back() + southward * std::tanh(lightness[row] / kFaintLightness));
  }
  winds = HighPassed(winds);
  const auto [low, high] = std::ranges::minmax(winds);
  for (int row = 0; row <= kRows; ++row) {
    const double latitude = ColorMap::Latitude(row);
    winds[row] *= kFastestJet * std::cos(glm::radians(latitude)) / std::max({-low, high, 1.0});
    winds[row] += kEquatorialJet * std::exp(-std::pow(latitude / kEquatorialDegrees, 2));
  }
  return winds;
}

}  // namespace

RowStatistics MeanBetween(const std::vector<RowStatistics>& rows, double south, double north) {
  const auto first = static_cast<int>(std::lround((90 - north) / ColorMap::kCellDegrees));
  const auto end = static_cast<int>(std::lround((90 - south) / ColorMap::kCellDegrees));
  const auto count = static_cast<float>(end - first);
  RowStatistics mean;
  for (int row = first; row < end; ++row) {
    mean.mean += rows[row].mean / count;
    mean.median += rows[row].median / count;
    mean.grain += rows[row].grain / count;
    mean.texture += rows[row].texture / count;
  }
  return mean;
}

void AddBands(const std::vector<RowStatistics>& rows, v1::GasGiant& giant) {
  constexpr double kTurbulencePerTexture = 4.5;  // As on Jupiter.
  const std::vector<int> edges = BandEdges(rows);
  const std::vector<double> winds = PlausibleWinds(rows);
  for (size_t i = 0; i + 1 < edges.size(); ++i) {
    v1::Band& band = *giant.add_bands();
    band.set_north(ColorMap::Latitude(edges[i]));
    band.set_south(ColorMap::Latitude(edges[i + 1]));
    const RowStatistics inside = MeanBetween(rows, band.south(), band.north());
    band.set_color(OklabToHex(inside.mean));
    band.set_speed(std::round((winds[edges[i]] + winds[edges[i + 1]]) / 2));
    band.set_shear(std::round(winds[edges[i]] - winds[edges[i + 1]]));
    band.set_turbulence(
        RoundTo3Digits(std::clamp(kTurbulencePerTexture * inside.texture, 0.04, 0.8)));
    band.set_contrast(1);
  }
  // An edge is as soft as the sharper of its bands, so each band has its softer edge's width.
  for (int i = 1; i < giant.bands_size(); ++i) {
    v1::Band& above = *giant.mutable_bands(i - 1);
    v1::Band& below = *giant.mutable_bands(i);
    const double width =
        EdgeWidth(rows, edges[i], HexToOklab(above.color()) - HexToOklab(below.color()));
    for (v1::Band* band : {&above, &below}) {
      const double widest = std::min(1.5 * (band->north() - band->south()), 30.0);
      band->set_softness(
          std::max(band->softness(), RoundTo3Digits(std::clamp(width, 0.5, widest))));
    }
  }
}

void CorrectBands(const std::vector<RowStatistics>& wanted, const std::vector<RowStatistics>& drawn,
                  v1::GasGiant& giant) {
  constexpr double kUnseenGrain = 0.001;
  constexpr double kLeastContrastPerTexture = 20;  // A blurred map still gets clouds.
  constexpr double kMostContrast = 1.5;
  constexpr float kFarthestColor = 0.1F;  // From the map's, so that a band stays recognisable.
  for (v1::Band& band : *giant.mutable_bands()) {
    const RowStatistics goal = MeanBetween(wanted, band.south(), band.north());
    const RowStatistics now = MeanBetween(drawn, band.south(), band.north());
    const Oklab offset = HexToOklab(band.color()) - now.mean;
    const float excess = std::max(glm::length(Perceived(offset)) / kFarthestColor, 1.0F);
    band.set_color(OklabToHex(goal.mean + offset / excess));
    const double gain = (goal.grain + kUnseenGrain) / (now.grain + kUnseenGrain);
    const double least = std::clamp(kLeastContrastPerTexture * goal.texture, 0.1, 0.6);
    band.set_contrast(RoundTo3Digits(std::clamp(band.contrast() * gain, least, kMostContrast)));
  }
}

}  // namespace gasworks::fit
