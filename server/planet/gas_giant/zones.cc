#include "server/planet/gas_giant/zones.h"

#include <algorithm>
#include <glm/common.hpp>
#include <map>

#include "server/planet/gas_giant/units.h"
#include "server/planet/sphere.h"
#include "server/recipe/color.h"

namespace gasworks::gas_giant {
namespace {

using Profile = std::vector<double>;

constexpr int kRows = 1801;
constexpr double kRowDegrees = 180.0 / (kRows - 1);
// Rounds the corners of the bands' piecewise linear wind, in degrees.
constexpr double kJetRounding = 0.4;
constexpr double kGapTurbulence = 1.3;

double Degrees(int row) { return row * kRowDegrees - 90; }
double Radians(int row) { return glm::radians(Degrees(row)); }

template <typename Function>
auto Tabulate(Function of_row) {
  std::vector<decltype(of_row(0))> rows(kRows);
  for (int row = 0; row < kRows; ++row) rows[row] = of_row(row);
  return rows;
}

template <typename Value>
Value Interpolate(const std::vector<Value>& rows, double latitude) {
  const double row = std::clamp(latitude / kPi + 0.5, 0.0, 1.0) * (kRows - 1);
  const int below = std::min(static_cast<int>(row), kRows - 2);
  return glm::mix(rows[below], rows[below + 1], row - below);
}

Profile Blurred(const Profile& rows, double sigma_degrees) {
  const double sigma = sigma_degrees / kRowDegrees;
  const int reach = static_cast<int>(3 * sigma) + 1;
  return Tabulate([&](int row) {
    double sum = 0;
    double weights = 0;
    for (int other = std::max(row - reach, 0); other <= std::min(row + reach, kRows - 1); ++other) {
      const double weight = std::exp(-0.5 * (other - row) * (other - row) / (sigma * sigma));
      sum += weight * rows[other];
      weights += weight;
    }
    return sum / weights;
  });
}

// With respect to latitude in radians.
Profile Derivative(const Profile& rows) {
  return Tabulate([&](int row) {
    const int below = std::max(row - 1, 0);
    const int above = std::min(row + 1, kRows - 1);
    return (rows[above] - rows[below]) / (Radians(above) - Radians(below));
  });
}

// The band that shows at each row, or null in a gap.
std::vector<const v1::Band*> TopBands(const v1::GasGiant& giant) {
  return Tabulate([&](int row) {
    const v1::Band* top = nullptr;
    for (const v1::Band& band : giant.bands()) {
      if (band.south() <= Degrees(row) && Degrees(row) <= band.north()) top = &band;
    }
    return top;
  });
}

// Prii's jets: a sine wave along the planet's axis.
double SineWave(const v1::Jets& jets, int row) {
  return std::sin(jets.frequency() * std::sin(Radians(row)));
}

Profile MeasuredSpeeds(const v1::Jets& jets) {
  std::map<double, double> speeds;
  for (const auto& sample : jets.profile()) speeds[sample.latitude()] = sample.speed();
  speeds.insert({{-90, 0}, {90, 0}});
  return Tabulate([&](int row) {
    const auto above = speeds.upper_bound(std::clamp(Degrees(row), -90.0, 89.999));
    const auto below = std::prev(above);
    return std::lerp(below->second, above->second,
                     (Degrees(row) - below->first) / (above->first - below->first));
  });
}

Profile BandSpeeds(const v1::Jets& jets, const std::vector<const v1::Band*>& bands) {
  return Tabulate([&](int row) {
    const double sine = jets.speed() * SineWave(jets, row);
    const v1::Band* band = bands[row];
    if (band == nullptr) return sine;
    const double across = (Degrees(row) - band->south()) / (band->north() - band->south());
    return sine + band->speed() + band->shear() * (across - 0.5);
  });
}

// The measured winds where they apply, and the bands' elsewhere.
Profile Speeds(const v1::Jets& jets, const std::vector<const v1::Band*>& bands) {
  constexpr double kBlendDegrees = 2;
  Profile speeds = BandSpeeds(jets, bands);
  if (jets.profile().empty()) return speeds;
  const Profile measured = MeasuredSpeeds(jets);
  // Recipes that the first release stored have no limits.
  const double south = jets.has_profile_south() ? jets.profile_south() : -90;
  const double north = jets.has_profile_north() ? jets.profile_north() : 90;
  for (int row = 0; row < kRows; ++row) {
    const double beyond = std::max(south - Degrees(row), Degrees(row) - north);
    speeds[row] =
        std::lerp(measured[row], speeds[row], glm::smoothstep(0.0, kBlendDegrees, beyond));
  }
  return speeds;
}

// The jets die away at a pole, where they have no direction, and leave a polygon to its own jet.
double PolarFade(const v1::Pole& pole, double degrees_from_pole) {
  constexpr double kCalmDegrees = 6;
  if (pole.kind() != v1::Pole::POLYGON)
    return glm::smoothstep(0.0, kCalmDegrees, degrees_from_pole);
  return glm::smoothstep(1.3 * pole.radius(), 1.8 * pole.radius(), degrees_from_pole);
}

// Mixes a property of the bands across their edges, each edge as softly as its two bands ask.
template <typename Property>
std::vector<glm::dvec4> AcrossEdges(const std::vector<const v1::Band*>& bands, Property property) {
  constexpr double kGapSoftness = 4;
  std::vector<glm::dvec4> rows(kRows, property(bands[0]));
  for (int edge = 1; edge < kRows; ++edge) {
    const v1::Band* south = bands[edge - 1];
    const v1::Band* north = bands[edge];
    if (south == north) continue;
    const double reach = std::min(south ? south->softness() : kGapSoftness,
                                  north ? north->softness() : kGapSoftness) /
                         2;
    const glm::dvec4 jump = property(north) - property(south);
    for (int row = 0; row < kRows; ++row) {
      rows[row] += jump * glm::smoothstep(-reach, reach, (row - edge + 0.5) * kRowDegrees);
    }
  }
  // A soft edge beside a narrow band can overshoot.
  for (glm::dvec4& row : rows) row = glm::max(row, 0.0);
  return rows;
}

std::vector<glm::dvec4> Colors(const v1::GasGiant& giant,
                               const std::vector<const v1::Band*>& bands) {
  const v1::Jets& jets = giant.jets();
  const glm::dvec4 between(ToRgb(jets.between_color()), 1);
  if (!giant.bands().empty()) {
    return AcrossEdges(bands, [&](const v1::Band* band) {
      return band ? glm::dvec4(ToRgb(band->color()), band->contrast()) : between;
    });
  }
  const glm::dvec4 east(ToRgb(jets.east_color()), 1);
  const glm::dvec4 west(ToRgb(jets.west_color()), 1);
  return Tabulate([&](int row) {
    const double wave = SineWave(jets, row) * (jets.speed() < 0 ? -1 : 1);
    return glm::mix(between, wave > 0 ? east : west, glm::smoothstep(0.1, 0.8, std::abs(wave)));
  });
}

std::vector<glm::vec4> BySine(const std::vector<glm::dvec4>& rows) {
  std::vector<glm::vec4> table(kZoneTableSize);
  for (int i = 0; i < kZoneTableSize; ++i) {
    table[i] = Interpolate(rows, std::asin((i + 0.5) / kZoneTableSize * 2 - 1));
  }
  return table;
}

}  // namespace

Zones::Zones(const v1::GasGiant& giant) {
  const std::vector<const v1::Band*> bands = TopBands(giant);
  const v1::Jets& jets = giant.jets();
  const Profile rounded = Blurred(Speeds(jets, bands), kJetRounding);
  const Profile speed = Tabulate([&](int row) {
    return RadiansPerInterval(rounded[row]) * PolarFade(giant.north_pole(), 90 - Degrees(row)) *
           PolarFade(giant.south_pole(), 90 + Degrees(row));
  });
  angular_speed_ =
      Tabulate([&](int row) { return speed[row] / std::max(std::cos(Radians(row)), 1e-6); });

  const Profile slope = Derivative(speed);
  const Profile curvature = Derivative(Blurred(slope, kJetRounding));
  const auto turbulence = AcrossEdges(bands, [&](const v1::Band* band) {
    return glm::dvec4(band ? band->turbulence() : giant.bands().empty() ? 1 : kGapTurbulence);
  });
  wind_ = Tabulate([&](int row) {
    const double vorticity = angular_speed_[row] * std::sin(Radians(row)) - slope[row];
    // Large in the core of a fast, narrow jet.
    const double sharpness = std::sqrt(std::max(-curvature[row] * speed[row], 0.0));
    return glm::dvec4(angular_speed_[row], vorticity, turbulence[row].x, sharpness);
  });
  color_ = Colors(giant, bands);
}

double Zones::AngularSpeed(double latitude) const { return Interpolate(angular_speed_, latitude); }

double Zones::FastestJet() const {
  return std::ranges::max(
      Tabulate([&](int row) { return std::abs(angular_speed_[row]) * std::cos(Radians(row)); }));
}

std::vector<glm::vec4> Zones::WindTable() const { return BySine(wind_); }

std::vector<glm::vec4> Zones::ColorTable() const { return BySine(color_); }

}  // namespace gasworks::gas_giant
