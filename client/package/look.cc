#include "client/package/look.h"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <numbers>

#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"

namespace gasworks::packaging {
namespace {

constexpr double kRadiansPerDegree = std::numbers::pi / 180;

// These follow server/view/globe.cc, and the tests compare the pictures.
constexpr double kScaleHeightsInAir = 4;
constexpr double kScaleHeightsToSpace = 9;
constexpr double kDepthOfUnitFog = 0.25;
constexpr double kNaturalSun = 20;
constexpr double kGlowByDay = 0.7;
constexpr double kBillowHeight = 0.0011;

// Further shears the cloud out of shape, and nearer makes it shimmer in place.
constexpr double kFlowReachDegrees = 12;
// A quicker cycle would show as a flicker.
constexpr double kShortestCycleSeconds = 6;

// 0 if the planet lacks the map, or the map the scale.
double ScaleOf(const Export& maps, const std::string& map, const std::string& scale) {
  for (const ExportedFile& file : maps.files) {
    if (file.header.map() == map && file.header.scales().contains(scale))
      return file.header.scales().at(scale);
  }
  return 0;
}

// From "#rrggbb", which is how resolved recipes have their colours.
std::vector<double> LinearColor(const std::string& hex) {
  const auto code = hex.empty() ? 0 : std::strtoul(hex.c_str() + 1, nullptr, 16);
  std::vector<double> color;
  for (const int shift : {16, 8, 0}) {
    const double c = static_cast<double>(code >> shift & 0xff) / 255;
    color.push_back(c <= 0.04045 ? c / 12.92 : std::pow((c + 0.055) / 1.055, 2.4));
  }
  return color;
}

}  // namespace

Look::Look(const Export& maps)
    : recipe(maps.recipe),
      tilt(kRadiansPerDegree * recipe.body().tilt()),
      center_longitude(kRadiansPerDegree * maps.output.center_longitude()),
      map_height(maps.output.height()),
      height_km(ScaleOf(maps, "height", "height_km")),
      sea_level(ScaleOf(maps, "height", "sea_level")),
      scale_height(recipe.atmosphere().height() / kScaleHeightsInAir),
      air_radius(scale_height > 0 ? 1 + kScaleHeightsToSpace * scale_height : 0),
      mie_depth(std::numbers::pi * recipe.atmosphere().km()),
      fog_depth(kDepthOfUnitFog * recipe.atmosphere().fog_density()),
      ring_inner(ScaleOf(maps, "rings", "inner_radius")),
      ring_outer(ScaleOf(maps, "rings", "outer_radius")),
      daylight_glow(kGlowByDay * ScaleOf(maps, "emission", "shows_by_day")),
      glow_limb_darkening(ScaleOf(maps, "emission", "limb_darkening")),
      cloud_drift(kRadiansPerDegree * recipe.cloud_layer().wind()) {
  for (const ExportedFile& file : maps.files) drawn.insert(file.header.map());
  const v1::Atmosphere& air = recipe.atmosphere();
  const Rgb wavelengths = {air.red_wavelength(), air.green_wavelength(), air.blue_wavelength()};
  std::ranges::transform(wavelengths, rayleigh_depth.begin(), [&](double wavelength) {
    return std::numbers::pi * air.kr() / std::pow(wavelength, 4);
  });
  if (const double fastest = ScaleOf(maps, "flow", "flow_degrees_per_step"); fastest > 0) {
    flow_reach = kRadiansPerDegree * kFlowReachDegrees;
    flow_cycle_steps = kFlowReachDegrees / fastest;
    steps_per_second = std::min(steps_per_second, flow_cycle_steps / kShortestCycleSeconds);
  }
}

std::map<std::string, std::vector<double>> Look::Uniforms() const {
  const v1::Body& body = recipe.body();
  const v1::Atmosphere& air = recipe.atmosphere();
  const v1::CloudLayer& layer = recipe.cloud_layer();
  const bool casts_shadows = recipe.solid().model() == v1::Solid::GEOLOGY;
  const bool billows = layer.model() == v1::CloudLayer::WEATHER;
  const auto with = [&](const char* map, double value) { return drawn.contains(map) ? value : 0; };
  return {
      {"shape", {1, 1 - body.oblateness(), 1}},
      {"centerLongitude", {center_longitude}},
      {"mapHeight", {map_height}},
      {"minnaertExponent", {(1 + body.limb_darkening()) / 2}},
      {"relief", {with("normal", 1)}},
      {"shadowHeight", {casts_shadows ? body.relief() * height_km / body.radius() : 0}},
      {"seaLevel", {sea_level}},
      {"glintStrength", {with("specular", body.specular())}},
      {"nightLights", {with("emission", body.night_lights())}},
      {"daylightGlow", {daylight_glow}},
      {"glowLimbDarkening", {glow_limb_darkening}},
      // On a world with ground, the wind moves only the clouds.
      {"surfaceFlow", {HasGround() ? 0 : flow_reach}},
      {"cloudFlow", {HasGround() ? flow_reach : 0}},
      {"flowDrift",
       {HasGround() && flow_reach > 0 ? cloud_drift * flow_cycle_steps / flow_reach : 0}},
      {"cloudOpacity", {with("clouds", 1)}},
      {"cloudAltitude", {layer.altitude()}},
      // A slope is found between a cloud and the one that shades the ground below it.
      {"cloudRelief", {billows ? kBillowHeight / std::max(layer.altitude(), kBillowHeight) : 0}},
      {"scaleHeight", {scale_height}},
      {"rayleighDepth", {rayleigh_depth.begin(), rayleigh_depth.end()}},
      {"mieDepth", {mie_depth}},
      {"mieAsymmetry", {air.mie_asymmetry()}},
      {"fogColor", LinearColor(air.fog_color())},
      {"fogDepth", {fog_depth}},
      {"airBrightness", {air.sun_brightness() / kNaturalSun}},
      {"ringInner", {ring_inner}},
      {"ringOuter", {ring_outer}}};
}

double Look::Reach() const { return std::max({1.0, air_radius, ring_outer}); }

std::string Number(double value) {
  // Adding 0 takes the sign from -0.
  std::string text = absl::StrFormat("%.10f", value + 0.0);
  return text.erase(std::max(text.find_last_not_of('0'), text.find('.') + 1) + 1);
}

std::string Numbers(const std::vector<double>& values, const char* separator) {
  return absl::StrJoin(values, separator,
                       [](std::string* out, double value) { *out += Number(value); });
}

}  // namespace gasworks::packaging
