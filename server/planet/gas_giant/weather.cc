#include "server/planet/gas_giant/weather.h"

#include <glm/trigonometric.hpp>

#include "server/planet/gas_giant/poles.h"
#include "server/planet/gas_giant/units.h"

namespace gasworks::gas_giant {
namespace {

// The images are large, and the weather has no use for them.
v1::GasGiant WithoutImages(v1::GasGiant giant) {
  giant.mutable_clouds()->clear_source();
  return giant;
}

// Only a large, solid storm is an obstacle on the scale of the fluid's eddies.
bool StirsFluid(const Vortex& vortex) {
  return vortex.hold == 1 && vortex.half_height > glm::radians(2.0);
}

}  // namespace

Weather::Weather(const v1::Recipe& recipe, int side, gpu::Storage& storage, gpu::Commands& commands)
    : giant_(WithoutImages(recipe.gas_giant())),
      dice_(recipe.seed()),
      zones_(giant_),
      storms_(giant_, dice_, zones_),
      zone_winds_(storage.Declare(gpu::Table(gpu::Format::kRgba32F, Zones::kTableSize))),
      eddy_wind_(
          storage.Declare(gpu::Cube(gpu::Format::kRgba16F, Multigrid::UsableSide(side / 2)))) {
  if (giant_.eddies().model() == v1::Eddies::FLUID) {
    fluid_.emplace(eddy_wind_->Side(), storage, commands);
  }
  commands.Add(gpu::UploadOf(zone_winds_, zones_.WindTable()));
}

void Weather::Update(const v1::Recipe& recipe, int64_t step, gpu::Commands& commands) {
  giant_ = WithoutImages(recipe.gas_giant());
  dice_ = Dice(recipe.seed());
  zones_ = Zones(giant_);
  Storms storms(giant_, dice_, zones_);
  storms.Succeed(storms_, Legs(step));
  storms_ = std::move(storms);
  commands.Add(gpu::UploadOf(zone_winds_, zones_.WindTable()));
  if (leg_) DrawEddyWind(commands);
}

void Weather::BeginLeg(int64_t leg, gpu::Commands& commands) {
  if (fluid_ && leg_) {
    DrawPaths(fluid_->Displacement(), *leg_ * kLegSteps, leg * kLegSteps, false, commands);
  }
  leg_ = leg;
  if (fluid_) {
    fluid_->Advance(giant_.eddies(), Activity(), dice_["forcing"][leg].NoiseOffset(), commands);
  }
  DrawEddyWind(commands);
}

gpu::Uniforms Weather::Activity() const {
  constexpr double kPatchRenewal = 0.015;  // Noise cells per leg.
  const auto time = static_cast<double>(leg_.value_or(0));
  return {{"zoneWinds", zone_winds_},
          {"patchiness", static_cast<float>(giant_.eddies().patchiness())},
          {"patchOffset", dice_["patches"].NoiseOffset(time * kPatchRenewal)}};
}

void Weather::DrawEddyWind(gpu::Commands& commands) const {
  const v1::Eddies& eddies = giant_.eddies();
  if (fluid_) {
    commands.Add(gpu::Draw{{{"wind/fluid_eddies.frag"}},
                           eddy_wind_,
                           gpu::Merged({{"stream", fluid_->Stream()}}, Activity())});
  } else {
    const double lifetimes = static_cast<double>(leg_.value_or(0)) / Legs(eddies.lifetime());
    commands.Add(gpu::Draw{
        {{"wind/curl_eddies.frag"}},
        eddy_wind_,
        gpu::Merged(
            {{"eddySpeed", static_cast<float>(RadiansPerLeg(eddies.speed()))},
             {"eddyFrequency", static_cast<float>(NoiseFrequency(glm::radians(eddies.size())))},
             {"eddyOffset", dice_["eddies"].NoiseOffset(lifetimes / 2)}},
            Activity())});
  }
  DrawPolygons(giant_, "wind/polygon.frag", eddy_wind_, commands);
}

void Weather::DrawDisplacement(const gpu::Texture* target, int64_t from, int64_t to,
                               gpu::Commands& commands) const {
  DrawPaths(target, from, to, true, commands);
}

// The fluid's grid is too coarse for folding and has no use for cloud, so it is not `fine`.
void Weather::DrawPaths(const gpu::Texture* target, int64_t from, int64_t to, bool fine,
                        gpu::Commands& commands) const {
  const v1::Clouds& clouds = giant_.clouds();
  const int64_t leg = LegAfter(from);
  const double elapsed = Legs(from - leg * kLegSteps);
  const std::map<std::string, int> defines = {{"FINE", fine ? 1 : 0},
                                              {"MID_LEG", elapsed > 0 ? 1 : 0}};
  const gpu::Uniforms uniforms = {
      {"zoneWinds", zone_winds_},
      {"eddyWind", eddy_wind_},
      {"duration", static_cast<float>(Legs(to - from))},
      {"elapsed", static_cast<float>(elapsed)},
      {"folding", static_cast<float>(giant_.eddies().folding())},
      {"legOffset", dice_["clouds"][leg].NoiseOffset()},
      {"cloudTexture", static_cast<float>(clouds.texture())},
      {"mottling", static_cast<float>(clouds.mottling())},
      {"chevrons", static_cast<float>(clouds.chevrons())},
  };
  commands.Add(gpu::Draw{{{"wind/displacement.frag"}, defines}, target, uniforms, fine ? 16 : 8});
  commands.Add(gpu::DrawPatches{{{"wind/storm_displacement.frag"}, defines},
                                target,
                                uniforms,
                                StormPatches(to, to - from, fine ? nullptr : StirsFluid)});
}

std::vector<gpu::Patch> Weather::StormPatches(int64_t step, int64_t steps_back,
                                              bool (*wanted)(const Vortex&)) const {
  std::vector<gpu::Patch> patches;
  // Shapes are those at the start, so that they hold still while a leg grows.
  for (Vortex vortex : storms_.At(Legs(step - steps_back))) {
    vortex.longitude += vortex.drift * Legs(steps_back);
    if (vortex.presence == 0 || (wanted != nullptr && !wanted(vortex))) continue;
    patches.push_back(PatchOf(vortex, zones_, Legs(steps_back)));
  }
  return patches;
}

}  // namespace gasworks::gas_giant
