#include "server/fit/fit.h"

#include <algorithm>
#include <cmath>
#include <glm/common.hpp>
#include <glm/geometric.hpp>
#include <glm/trigonometric.hpp>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "proto/support/status.h"
#include "server/fit/bands.h"
#include "server/fit/storms.h"
#include "server/image/decode.h"
#include "server/image/swatches.h"
#include "server/planet/resolve.h"
#include "server/recipe/seeds.h"
#include "server/render/estimate.h"
#include "server/render/simulation.h"

namespace gasworks {
namespace fit {
namespace {

// 0 for a map as smooth as Neptune's, and 1 for one as rough as Jupiter's, or rougher.
double Roughness(const RowStatistics& rows) {
  constexpr double kSmooth = 0.004;
  constexpr double kRough = 0.026;
  return std::clamp((rows.texture - kSmooth) / (kRough - kSmooth), 0.0, 1.0);
}

// Between the settings of the neptune and jupiter presets.
void SetFlow(double roughness, v1::GasGiant& giant) {
  const auto between = [&](double calm, double wild) {
    return RoundTo3Digits(std::lerp(calm, wild, roughness));
  };
  giant.set_painter(v1::GasGiant::LAYERED);
  giant.set_resolution(288);
  giant.set_spin_up(180);
  v1::Eddies& eddies = *giant.mutable_eddies();
  eddies.set_model(v1::Eddies::FLUID);
  eddies.set_speed(between(8, 16));
  eddies.set_size(between(3.5, 2.3));
  eddies.set_lifetime(between(250, 700));
  eddies.set_patchiness(0.7);
  eddies.set_folding(between(0.2, 1));
  eddies.set_beta(0.75);
  eddies.set_maturity(between(0.4, 1));
  v1::Clouds& clouds = *giant.mutable_clouds();
  clouds.set_delay(48);
  clouds.set_memory(48);
  clouds.set_texture(between(0.5, 1));
  clouds.set_detail(between(0.4, 1));
  clouds.set_shades(between(0.03, 0.6));
  clouds.set_mottling(between(0.05, 1));
  clouds.set_chevrons(between(0, 1));
  clouds.set_haze(0);  // The bands hold the poles' colours.
  v1::Decks& decks = *giant.mutable_decks();
  decks.set_relief(between(0.4, 1.2));
  decks.set_puffs(between(0, 1));
  decks.set_hues(between(0.1, 0.8));
}

// High cloud and the depths lie beyond the map's lightest and darkest colours.
void SetCloudColors(ColorMap map, v1::Clouds& clouds) {
  constexpr int kExtremeCells = ColorMap::kRows * ColorMap::kColumns / 200;
  std::ranges::sort(map.cells, {}, [](const Oklab& color) { return color.x; });
  const Oklab dark = Mean({map.cells.begin(), map.cells.begin() + kExtremeCells});
  const Oklab light = Mean({map.cells.end() - kExtremeCells, map.cells.end()});
  clouds.set_deep_color(OklabToHex(dark * Oklab(0.8F, 1, 1)));
  clouds.set_high_color(OklabToHex(glm::mix(light, Oklab(1, 0, 0), 0.4F)));
  clouds.set_haze_color(OklabToHex(glm::mix(dark, light, 0.3F)));
}

// Spots and filaments that are too small to place, wherever the map is rough.
void AddPopulation(const std::vector<RowStatistics>& rows, v1::Population& population) {
  struct Sort {
    v1::Storm::Kind kind;
    double most;  // In a belt of latitude that is as rough as Jupiter.
    double radius;
    double aspect;
    float lightness;  // Against its band's.
    double opacity;
  };
  constexpr Sort kSorts[] = {{v1::Storm::OVAL, 16, 0.65, 1.2, 0.09F, 0.9},
                             {v1::Storm::BARGE, 30, 0.5, 1.3, -0.14F, 0.9},
                             {v1::Storm::FILAMENTS, 18, 2.2, 2.2, 0, 0}};
  constexpr double kSpread = 10;
  double count = 0;
  for (const double latitude : {-70, -50, -30, 30, 50, 70}) {
    const RowStatistics belt = MeanBetween(rows, latitude - kSpread, latitude + kSpread);
    const double crowding = std::pow(Roughness(belt), 2) * (std::abs(latitude) < 40 ? 0.4 : 1);
    for (const Sort& sort : kSorts) {
      const double members = std::floor(sort.most * crowding);
      if (members == 0) continue;
      count += members;
      v1::Population::Family& family = *population.add_families();
      family.set_share(members);
      family.set_spread(kSpread);
      family.set_variety(0.6);
      v1::Storm& storm = *family.mutable_storm();
      storm.set_kind(sort.kind);
      storm.set_latitude(latitude);
      storm.set_radius(sort.radius);
      storm.set_aspect(sort.aspect);
      storm.set_speed(30);
      storm.set_color(OklabToHex(belt.mean + Oklab(sort.lightness, 0, 0)));
      storm.set_opacity(sort.opacity);
      storm.set_ring(sort.lightness > 0 ? -0.4 : 0);
      storm.set_lifetime(4000);
    }
  }
  population.set_count(static_cast<uint32_t>(count));
}

v1::Recipe FirstGuess(const ColorMap& map, const std::vector<RowStatistics>& rows) {
  v1::Recipe recipe;
  recipe.mutable_body()->set_radius(71492);
  recipe.mutable_body()->set_oblateness(0.06);
  recipe.mutable_atmosphere()->set_height(0.006);
  recipe.mutable_atmosphere()->set_kr(0.0004);
  recipe.mutable_atmosphere()->set_km(0.0003);
  v1::GasGiant& giant = *recipe.mutable_gas_giant();
  SetFlow(Roughness(MeanBetween(rows, -60, 60)), giant);
  SetCloudColors(map, *giant.mutable_clouds());
  AddBands(rows, giant);
  for (v1::Storm& storm : FindStorms(map, rows)) *giant.add_storms() = std::move(storm);
  AddPopulation(rows, *giant.mutable_population());
  return recipe;
}

absl::StatusOr<Plan> PlanOfMap(const Backend& backend, const v1::Recipe& recipe) {
  v1::Output output;
  output.set_format(v1::Output::RGB);
  output.set_width(ColorMap::kSupersampling * ColorMap::kColumns);
  output.set_antialias(false);
  ASSIGN_OR_RETURN(output, backend.limits.CheckedOutput(output));
  return Plan::Make(recipe, output);
}

absl::StatusOr<ColorMap> DrawMap(const Backend& backend, const Plan& plan, const v1::Recipe& recipe,
                                 Simulation& simulation, const Caller& caller) {
  std::string rgb;
  const Write append = [&](absl::string_view bytes) {
    rgb.append(bytes.data(), bytes.size());
    return absl::OkStatus();
  };
  ASSIGN_OR_RETURN(Surface surface, simulation.CurrentSurface(caller));
  RETURN_IF_ERROR(
      DrawFrame(backend, plan, {recipe, std::move(surface), {plan.StepOf(0)}}, caller, {{append}}));
  return ColorMap::OfRender(rgb);
}

}  // namespace
}  // namespace fit

absl::StatusOr<v1::Recipe> FitRecipe(const Backend& backend, const v1::Image& map,
                                     const Caller& caller) {
  constexpr int kCorrections = 4;
  const ScopedDecodeStop decode_stop(caller.stop);
  ASSIGN_OR_RETURN(const fit::ColorMap colors, fit::ColorMap::Read(map));
  const std::vector<fit::RowStatistics> wanted = StatisticsOf(colors);
  ASSIGN_OR_RETURN(v1::Recipe recipe, Resolve(fit::FirstGuess(colors, wanted)));

  ASSIGN_OR_RETURN(const Plan plan, fit::PlanOfMap(backend, recipe));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, recipe, &plan));
  RETURN_IF_ERROR(backend.limits.CheckCost(estimate.CostOfSteps(estimate.first_step, 0) +
                                           kCorrections * estimate.frame.cost));
  ASSIGN_OR_RETURN(const auto simulation, Simulation::Start(backend, recipe, caller));
  // Neither a band's colour nor its contrast moves any gas, so one simulation serves for all.
  for (int i = 0; i < kCorrections; ++i) {
    simulation->Update(recipe, caller);
    ASSIGN_OR_RETURN(const fit::ColorMap drawn,
                     fit::DrawMap(backend, plan, recipe, *simulation, caller));
    CorrectBands(wanted, StatisticsOf(drawn), *recipe.mutable_gas_giant());
  }
  return recipe;
}

}  // namespace gasworks
