#include "server/planet/gas_giant/fluid.h"

#include <algorithm>
#include <glm/common.hpp>
#include <glm/trigonometric.hpp>

#include "server/planet/gas_giant/units.h"

namespace gasworks::gas_giant {
namespace {

double Screening(const v1::Eddies& eddies) {
  return std::pow(glm::radians(eddies.deformation_radius()), -2);
}

// On a grid too coarse for the eddies, sharpening would only feed noise of one texel's size.
double Sharpening(const v1::Eddies& eddies, int side) {
  constexpr double kStrongest = 0.7;
  const double texels_per_eddy = side * eddies.size() / 90;
  return kStrongest * eddies.maturity() * glm::smoothstep(1.0, 3.5, texels_per_eddy);
}

}  // namespace

double UsualVorticity(const v1::Eddies& eddies) {
  const double wavenumber = std::numbers::pi / glm::radians(eddies.size());
  return RadiansPerInterval(eddies.speed()) * (wavenumber + Screening(eddies) / wavenumber);
}

double PlanetaryVorticity(const v1::Eddies& eddies) {
  constexpr double kJupiter = 15.2;  // Twice a turn in 9.93 hours.
  // The fastest Rossby wave turns by half of vorticity x deformation radius in an interval. A step
  // that long is only stable for slow waves, so faster spins approach that limit.
  const double limit = 1 / glm::radians(eddies.deformation_radius());
  const double wanted = kJupiter * eddies.beta();
  return wanted / std::pow(1 + std::pow(wanted / limit, 4), 0.25);
}

Fluid::Fluid(int side, gpu::Storage& storage, gpu::Commands& commands)
    : solver_(side, storage, commands),
      displacement_(storage.Declare(gpu::Cube(gpu::Format::kRgba16F, side))),
      vorticity_(storage.Declare(gpu::Cube(gpu::Format::kR32F, side))),
      spare_(storage.Declare(vorticity_->Shape())),
      stream_(vorticity_) {
  commands.Add(gpu::Clear{vorticity_});
  commands.Add(gpu::Clear{displacement_});
}

void Fluid::Advance(const v1::Eddies& eddies, const Forcing& forcing, gpu::Commands& commands) {
  const bool mature = eddies.maturity() > 0;
  commands.Add(
      gpu::Draw{{{"gas_giant/flow/carry_vorticity.frag"}, {{"MATURE", mature}}},
                spare_,
                gpu::Merged({{"vorticity", vorticity_},
                             {"displacement", displacement_},
                             {"planetaryVorticity", PlanetaryVorticity(eddies)},
                             {"nudging", 1 / Intervals(eddies.lifetime())},
                             {"maturity", eddies.maturity()},
                             {"sharpening", Sharpening(eddies, spare_->Side())},
                             {"headStart", forcing.first ? eddies.maturity() : 0.0},
                             {"forcing", UsualVorticity(eddies)},
                             {"forcingFrequency", NoiseFrequency(glm::radians(eddies.size()))},
                             {"forcingOffset", forcing.noise_offset}},
                            forcing.activity),
                mature ? 12 : 8});
  commands.Add(gpu::DrawPatches{{{"gas_giant/flow/storm_vorticity.frag"}},
                                spare_,
                                {{"maturity", eddies.maturity()},
                                 {"forcing", UsualVorticity(eddies)},
                                 {"forcingOffset", forcing.noise_offset}},
                                forcing.storms});
  std::swap(vorticity_, spare_);
  // Far-reaching vortices lean on the coarse levels, which need a cycle more.
  const int cycles = eddies.deformation_radius() > 4 ? 2 : 1;
  stream_ = solver_.Solve(vorticity_, Screening(eddies), cycles, commands);
}

}  // namespace gasworks::gas_giant
