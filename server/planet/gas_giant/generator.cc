// Gas giants whose atmosphere is simulated.

#include "server/planet/generator.h"

#include <algorithm>
#include <cmath>

#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/gas_giant/flow.h"
#include "server/planet/gas_giant/gas_giant.h"
#include "server/planet/gas_giant/glow.h"
#include "server/planet/gas_giant/painter.h"
#include "server/planet/gas_giant/recolor.h"
#include "server/planet/gas_giant/seeding.h"
#include "server/planet/gas_giant/units.h"
#include "server/planet/gas_giant/zones.h"

namespace gasworks::gas_giant {
namespace {

// In m/s: the jets, and on top of them the fastest storm or a rare, strong eddy.
double FastestWind(const v1::GasGiant& giant) {
  double local = std::max(5 * giant.eddies().speed(), 10.0);
  for (const v1::Storm& storm : giant.storms()) local = std::max(local, storm.speed());
  for (const auto& family : giant.population().families())
    local = std::max(local, family.storm().speed());
  for (const v1::Pole* pole : {&giant.north_pole(), &giant.south_pole()}) {
    if (pole->kind() != v1::Pole::PLAIN)
      local = std::max(local, pole->speed() + pole->storm_speed());
  }
  return Zones(giant).FastestJet() / RadiansPerInterval(1) + local;
}

class GasGiants : public Generator {
  Seeders PresetSeeders() const override {
    return {{"gas-giant@1", SeedGiant}, {"gas-giant@2", SeedGiantWithDecks}};
  }

  // The seed goes to the painter's cloud texture, and adds no layer.
  void SeedClouds(v1::Recipe& /*recipe*/) const override {}

  absl::Status Check(const v1::Recipe& recipe) const override {
    const v1::GasGiant& giant = recipe.gas_giant();
    for (int i = 0; i < giant.bands_size(); ++i) {
      const v1::Band& band = giant.bands(i);
      if (band.north() <= band.south()) {
        return Invalid("gas_giant.bands[", i, "].north is ", band.north(),
                       "; it must be above the band's south, ", band.south());
      }
    }
    const auto& source = giant.clouds().source();
    if (source.size() > 1 && source.size() != 6) {
      return Invalid("gas_giant.clouds.source has ", source.size(),
                     " pictures; give one panorama or six cube faces");
    }
    for (const v1::Image& image : source) {
      RETURN_IF_ERROR(Prefixed(CheckSignature(image), "gas_giant.clouds.source: "));
    }
    return absl::OkStatus();
  }

  absl::Status Recolor(const Swatches& swatches, const v1::Recipe& preset,
                       v1::Recipe& recipe) const override {
    RecolorGiant(swatches, preset.gas_giant(), *recipe.mutable_gas_giant());
    return absl::OkStatus();
  }

  Traits TraitsOf(const v1::Recipe& recipe) const override {
    const PainterTraits painter = PainterOf(recipe).traits(recipe);
    return {.simulated = true,
            .glows = Glows(recipe.gas_giant()),
            .glows_by_day = recipe.gas_giant().glow().heat() > 0,
            .glow_limb_darkening = 0.85,
            .cloud_relief = painter.cloud_relief,
            .loop_granule = painter.loop_granule,
            .coarse_pixels_around = painter.coarse_pixels_around};
  }

  bool SameSimulation(const v1::Recipe& a, const v1::Recipe& b) const override {
    return SameMotion(a, b) &&
           (!PainterOf(a).traits(a).remembers_colors ||
            a.gas_giant().SerializeAsString() == b.gas_giant().SerializeAsString());
  }

  double FlowDegreesPerStep(const v1::Recipe& recipe) const override {
    const double degrees =
        glm::degrees(RadiansPerInterval(FastestWind(recipe.gas_giant()))) / kIntervalSteps;
    return std::ceil(20 * degrees) / 20;
  }

  absl::StatusOr<std::unique_ptr<Planet>> Make(const v1::Recipe& recipe, Loop loop,
                                               gpu::Storage& storage,
                                               gpu::Commands& commands) const override {
    return MakePlanet(recipe, loop, storage, commands);
  }
};

}  // namespace

std::unique_ptr<Generator> MakeGenerator() { return std::make_unique<GasGiants>(); }

}  // namespace gasworks::gas_giant
