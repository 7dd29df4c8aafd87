#include "server/fit/storms.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <glm/vec2.hpp>
#include <initializer_list>

#include "server/planet/sphere.h"
#include "server/recipe/seeds.h"

namespace gasworks::fit {
namespace {

// An upright ellipse on the map, in cells.
struct Oval {
  glm::dvec2 center;
  glm::dvec2 radii;
  double prominence = 0;

  double Latitude() const { return ColorMap::Latitude(center.y); }
  // On the sphere.
  double Aspect() const { return radii.x * std::cos(glm::radians(Latitude())) / radii.y; }
  double Area() const { return radii.y * radii.y * Aspect(); }
  // Any part of a storm is as prominent as the whole, which this favours.
  double Score() const { return prominence * std::pow(Area(), 0.25); }
};

// A summed-area table of how far each colour is from its latitude's median.
class Anomalies {
 public:
  Anomalies(const ColorMap& map, const std::vector<RowStatistics>& rows)
      : sums_(size_t{kWidth + 1} * (ColorMap::kRows + 1), glm::dvec3(0)) {
    for (int y = 0; y < ColorMap::kRows; ++y) {
      glm::dvec3 in_row(0);
      for (int x = 0; x < kWidth; ++x) {
        in_row += Perceived(map.At(x - kMargin, y) - rows[y].median);
        sums_[(y + 1) * (kWidth + 1) + x + 1] = sums_[y * (kWidth + 1) + x + 1] + in_row;
      }
    }
  }

  glm::dvec3 MeanInBox(glm::dvec2 center, glm::dvec2 half) const {
    const glm::ivec2 last(kWidth, ColorMap::kRows);
    center.x += kMargin + 0.5;
    center.y += 0.5;
    const glm::ivec2 low = glm::clamp(glm::ivec2(center - half), glm::ivec2(0), last - 1);
    const glm::ivec2 high = glm::clamp(glm::ivec2(center + half), low + 1, last);
    const auto sum = [&](int x, int y) { return sums_[y * (kWidth + 1) + x]; };
    return (sum(high.x, high.y) - sum(low.x, high.y) - sum(high.x, low.y) + sum(low.x, low.y)) /
           static_cast<double>((high.x - low.x) * (high.y - low.y));
  }

 private:
  static constexpr int kMargin = ColorMap::kColumns / 2;  // For boxes that cross longitude 180.
  static constexpr int kWidth = ColorMap::kColumns + 2 * kMargin;

  std::vector<glm::dvec3> sums_;
};

// How far an oval stands out from the side on which it stands out least. A streak scores nothing.
double Prominence(const Anomalies& anomalies, const Oval& oval) {
  constexpr double kInscribed = 0.75;
  constexpr double kFlank = 1.4;  // Distance and half thickness of a flank, in radii.
  constexpr double kFlankHalf = 0.35;
  const glm::dvec2 half = kInscribed * oval.radii;
  const glm::dvec3 core = anomalies.MeanInBox(oval.center, half);
  const double strength = glm::length(core) + 1e-9;
  double least = strength;
  for (const int axis : {0, 1}) {
    for (const double side : {-kFlank, kFlank}) {
      glm::dvec2 center = oval.center;
      glm::dvec2 flank = half;
      center[axis] += side * oval.radii[axis];
      flank[axis] = kFlankHalf * oval.radii[axis];
      least = std::min(least, glm::dot(core - anomalies.MeanInBox(center, flank), core) / strength);
    }
  }
  return least;
}

// The ovals of one size, along one latitude, that are more than its usual eddies.
void AddCandidates(const Anomalies& anomalies, const RowStatistics& row, Oval oval,
                   std::vector<Oval>& found) {
  constexpr double kTimesTexture = 1.7;
  constexpr double kFaintest = 0.03;
  constexpr double kTimesUsual = 3.5;
  std::vector<Oval> along;
  std::vector<double> strengths;
  for (int x = 0; x < ColorMap::kColumns; x += std::max(static_cast<int>(oval.radii.x / 4), 1)) {
    oval.center.x = x;
    strengths.push_back(glm::length(anomalies.MeanInBox(oval.center, 0.75 * oval.radii)));
    oval.prominence = strengths.back() > kFaintest ? Prominence(anomalies, oval) : 0;
    if (oval.prominence > kFaintest) along.push_back(oval);
  }
  const auto usual = strengths.begin() + std::ssize(strengths) / 2;
  std::ranges::nth_element(strengths, usual);
  const double least = std::max(kTimesUsual * *usual, kTimesTexture * row.texture);
  for (const Oval& one : along) {
    if (one.prominence >= least) found.push_back(one);
  }
}

std::vector<Oval> Candidates(const Anomalies& anomalies, const std::vector<RowStatistics>& rows) {
  constexpr double kHighestLatitude = 68;  // Beyond it, most maps are smeared or filled in.
  constexpr double kSmallestRadius = 1 / ColorMap::kCellDegrees;
  constexpr int kSizes = 16;  // Four to an octave.
  std::vector<Oval> found;
  for (int size = 0; size < kSizes; ++size) {
    const double radius = kSmallestRadius * std::exp2(size / 4.0);
    for (int y = 0; y < ColorMap::kRows; y += std::max(static_cast<int>(radius / 4), 1)) {
      const double latitude = ColorMap::Latitude(y);
      if (std::abs(latitude) > kHighestLatitude) continue;
      for (const double aspect : {1.0, 1.4, 1.9, 2.6}) {
        const glm::dvec2 radii(radius * aspect / std::cos(glm::radians(latitude)), radius);
        AddCandidates(anomalies, rows[y], {{0, y}, radii}, found);
      }
    }
  }
  return found;
}

bool Touch(const Oval& a, const Oval& b) {
  constexpr double kWithCollar = 1.35;
  const glm::dvec2 apart(std::remainder(a.center.x - b.center.x, ColorMap::kColumns),
                         a.center.y - b.center.y);
  return glm::length(apart / (a.radii + b.radii)) < kWithCollar;
}

// The colours on an ellipse that is `share` as large as the oval.
std::array<Oklab, 24> ColorsRound(const ColorMap& map, const Oval& oval, double share) {
  std::array<Oklab, 24> colors{};
  for (size_t i = 0; i < colors.size(); ++i) {
    const double angle = 2 * kPi * static_cast<double>(i) / colors.size();
    const glm::ivec2 cell =
        glm::floor(oval.center + share * oval.radii * glm::dvec2(std::cos(angle), std::sin(angle)));
    colors[i] = map.At(cell.x, cell.y);
  }
  return colors;
}

Oklab MeanRound(const ColorMap& map, const Oval& oval, std::initializer_list<double> shares) {
  Oklab sum(0);
  float count = 0;
  for (const double share : shares) {
    for (const Oklab& color : ColorsRound(map, oval, share)) {
      sum += color;
      ++count;
    }
  }
  return sum / count;
}

// How much more the colours just outside an oval differ from its core than those just inside.
double RimContrast(const ColorMap& map, const Oval& oval, Oklab core) {
  double sum = 0;
  for (const double share : {0.55, 0.8, 1.2, 1.45}) {
    for (const Oklab& color : ColorsRound(map, oval, share))
      sum += (share < 1 ? -1 : 1) * std::sqrt(glm::length(Perceived(color - core)));
  }
  return sum;
}

// A storm that straddles two bands stands out most in one of them. This moves it onto its rim.
Oval SnappedToRim(const ColorMap& map, Oval oval) {
  constexpr int kRounds = 6;
  constexpr double kStride = 0.07;  // In radii.
  const Oklab core = MeanRound(map, oval, {0.2, 0.4});
  for (int round = 0; round < kRounds; ++round) {
    for (const auto member : {&Oval::center, &Oval::radii}) {
      for (const glm::dvec2 way : {glm::dvec2(1, 0), {-1, 0}, {0, 1}, {0, -1}}) {
        Oval moved = oval;
        moved.*member += kStride * way * oval.radii;
        if (RimContrast(map, moved, core) > RimContrast(map, oval, core)) oval = moved;
      }
    }
  }
  return oval;
}

v1::Storm StormOf(const ColorMap& map, const std::vector<RowStatistics>& rows, const Oval& oval) {
  constexpr double kGreatRadius = 3;
  constexpr double kStreakAspect = 2.4;
  constexpr double kRingPerLightness = 12;
  const double radius = std::min(oval.radii.y * ColorMap::kCellDegrees, 20.0);
  const Oklab color = MeanRound(map, oval, {0.2, 0.4, 0.6});
  const RowStatistics& row = rows[static_cast<size_t>(oval.center.y)];
  const bool great = radius >= kGreatRadius;
  const double ring = MeanRound(map, oval, {1.2, 1.35}).x - MeanRound(map, oval, {1.8, 2.2}).x;
  v1::Storm storm;
  storm.set_kind(great || color.x > row.median.x ? v1::Storm::OVAL : v1::Storm::BARGE);
  storm.set_latitude(std::round(10 * oval.Latitude()) / 10);
  storm.set_longitude(std::round(10 * std::remainder(ColorMap::Longitude(oval.center.x), 360)) /
                      10);
  storm.set_radius(RoundTo3Digits(radius));
  storm.set_aspect(RoundTo3Digits(std::clamp(oval.Aspect(), 0.5, 8.0)));
  storm.set_color(OklabToHex(color));
  storm.set_opacity(1);
  storm.set_ring(std::round(100 * std::clamp(kRingPerLightness * ring, -0.8, 0.8)) / 100);
  storm.set_speed(great ? 80 : 45);
  // On a smooth map, storms are smooth too.
  const double roughness = std::min(row.texture / 0.03, 1.0);
  storm.set_cloud(std::round(100 * std::max(roughness, 0.1)) / 100);
  storm.set_wake(great ? std::round(10 * roughness) / 10 : 0);
  storm.set_drift(great ? 0 : 1);
  storm.set_pulse(0);
  if (!great && color.x > row.median.x && oval.Aspect() > kStreakAspect) {
    storm.set_kind(v1::Storm::PLUME);
    storm.set_opacity(0.5);
    storm.set_ring(0);
    storm.set_speed(0);
    storm.set_cloud(3);
  }
  return storm;
}

}  // namespace

std::vector<v1::Storm> FindStorms(const ColorMap& map, const std::vector<RowStatistics>& rows) {
  constexpr size_t kMostStorms = 16;
  constexpr double kLeastShare = 0.55;
  std::vector<Oval> candidates = Candidates(Anomalies(map, rows), rows);
  std::ranges::stable_sort(candidates, std::greater(), &Oval::Score);
  std::vector<Oval> kept;
  for (const Oval& oval : candidates) {
    // A patch that is as large as the clearest storm but far fainter is only uneven cloud.
    const Oval& clearest = candidates.front();
    const double size = std::pow(oval.Area() / clearest.Area(), 0.25);
    if (oval.prominence < kLeastShare * size * clearest.prominence) continue;
    const auto touches = [&](const Oval& other) { return Touch(oval, other); };
    if (kept.size() < kMostStorms && std::ranges::none_of(kept, touches))
      kept.push_back(SnappedToRim(map, oval));
  }
  std::ranges::stable_sort(kept, std::greater(), &Oval::Area);
  std::vector<v1::Storm> storms;
  storms.reserve(kept.size());
  for (const Oval& oval : kept) storms.push_back(StormOf(map, rows, oval));
  return storms;
}

}  // namespace gasworks::fit
