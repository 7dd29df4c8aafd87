// Kerbal Space Program and Celestia, which draw a planet themselves from a description.

#include <algorithm>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "client/package/engines.h"
#include "client/package/look.h"
#include "client/package/names.h"

namespace gasworks::packaging {
namespace {

// A recipe has no day and no orbit. These are about Jupiter's day and the Earth's.
double HoursInDay(const Look& look) { return look.HasGround() ? 24 : 10; }

// From 0 to 1, and the same for a name every time, so that planets do not share a place.
double OrbitShare(const std::string& slug) {
  return static_cast<double>(std::stoul(Sha256Hex(slug).substr(0, 4), nullptr, 16)) / 0x10000;
}

std::vector<double> Scaled(std::vector<double> color, double factor) {
  for (double& channel : color) channel *= factor;
  return color;
}

std::vector<double> RayleighDepth(const Look& look) { return look.Uniforms().at("rayleighDepth"); }

// The colour of the sky, with its strongest channel at `brightest`.
std::vector<double> SkyColor(const Look& look, double brightest) {
  std::vector<double> depth = RayleighDepth(look);
  for (double& channel : depth)
    channel += look.lighting.mie_depth() + look.lighting.fog_depth() + 1e-9;
  return Scaled(depth, brightest / std::ranges::max(depth));
}

}  // namespace

void WriteKsp(Fields& fields, Package& package) {
  constexpr double kMetresPerKm = 100;  // The game's worlds are a tenth of real ones.
  constexpr double kRingUnits = 1000;   // In a planet's radius.
  constexpr double kBeyondEeloo = 1.3e11;
  const Look look(package.maps);
  const v1::Atmosphere& air = look.recipe.atmosphere();
  for (const ExportedFile& file : package.maps.files)
    fields[file.header.map()] = file.path.substr(file.path.find('/') + 1);
  // Mountains keep their real height in the game, but a small moon must stay round.
  const double radius = kMetresPerKm * look.recipe.body().radius();
  const double deformity = std::min(1000 * look.height_km, 0.03 * radius);
  const bool has_air = look.lighting.air_radius() > 0;
  fields.insert(
      {{"display_name", KspText(fields["name"])},
       {"template", !look.HasGround() ? "Jool"
                    : has_air         ? "Laythe"
                                      : "Moho"},
       {"air", has_air || !look.HasGround() ? "yes" : ""},
       {"radius", Number(radius)},
       {"day_seconds", Number(3600 * HoursInDay(look))},
       {"semi_major_axis", Number(std::round(kBeyondEeloo * (1 + OrbitShare(package.slug))))},
       {"deformity", Number(deformity)},
       {"offset", Number(-deformity * look.sea_level)},
       {"wavelengths",
        Numbers({air.red_wavelength(), air.green_wavelength(), air.blue_wavelength()})},
       {"rim_color", Numbers(SkyColor(look, 0.5))},
       {"ring_inner", Number(kRingUnits * look.ring_inner)},
       {"ring_outer", Number(kRingUnits * look.ring_outer)}});
  package.files[absl::StrCat("GameData/", package.slug, "/", package.slug, ".cfg")] =
      FromTemplate("ksp/planet.cfg", fields);
  package.files["README.txt"] = FromTemplate("ksp/README.txt", fields);
}

void WriteCelestia(Fields& fields, Package& package) {
  constexpr double kBeyondMars = 1.8;  // In astronomical units.
  const Look look(package.maps);
  const v1::Recipe& recipe = look.recipe;
  for (const ExportedFile& file : package.maps.files)
    fields[file.header.map()] = std::filesystem::path(file.path).filename();
  const double radius = recipe.body().radius();
  const double orbit = kBeyondMars + OrbitShare(package.slug);
  fields.insert({{"quoted_name", CelestiaString(fields["name"])},
                 {"radius", Number(radius)},
                 {"oblateness", Number(recipe.body().oblateness())},
                 {"lunar_lambert", Number(std::max(1 - recipe.body().limb_darkening(), 0.0))},
                 {"tilt", Number(recipe.body().tilt())},
                 {"day_hours", Number(HoursInDay(look))},
                 {"orbit", Number(orbit)},
                 {"year", Number(std::pow(orbit, 1.5))},
                 {"cloud_height", Number(radius * look.lighting.cloud_altitude())},
                 {"cloud_degrees_per_day", Number(24 * recipe.cloud_layer().wind())},
                 {"ring_inner", Number(radius * look.ring_inner)},
                 {"ring_outer", Number(radius * look.ring_outer)},
                 {"air_or_clouds",
                  look.lighting.air_radius() > 0 || fields.contains("clouds") ? "yes" : ""}});
  if (look.lighting.air_radius() > 0) {
    // Its coefficients are for a kilometre at the ground, and all share one scale height.
    const double scale_km = radius * look.lighting.scale_height();
    fields.insert(
        {{"air_height", Number(radius * recipe.atmosphere().height())},
         {"scale_height", Number(scale_km)},
         {"rayleigh", Numbers(Scaled(RayleighDepth(look), 1 / scale_km), " ")},
         {"mie", Number((look.lighting.mie_depth() + look.lighting.fog_depth()) / scale_km)},
         {"mie_asymmetry", Number(-look.lighting.mie_asymmetry())},
         {"sky_color", Numbers(SkyColor(look, 1), " ")}});
  }
  package.files[package.slug + ".ssc"] = FromTemplate("celestia/planet.ssc", fields);
  package.files["README.txt"] = FromTemplate("celestia/README.txt", fields);
}

}  // namespace gasworks::packaging
