#include "server/view/lighting.h"

#include <algorithm>
#include <cmath>

#include "proto/reflection/lighting_uniforms.h"
#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/generator.h"
#include "server/recipe/color.h"

namespace gasworks {
namespace {

void SetAir(const v1::Atmosphere& air, v1::Lighting& lighting) {
  constexpr double kScaleHeightsInHeight = 4;
  constexpr double kScaleHeightsToSpace = 9;
  constexpr double kLeastScaleHeight = 1e-4;  // In planet radii. Floats resolve no thinner air.
  constexpr double kPhysicalSun = 20;
  constexpr double kDepthOfUnitFog = 0.25;
  const bool has_air = air.height() > 0;
  const double scale_height = std::max(air.height() / kScaleHeightsInHeight, kLeastScaleHeight);
  lighting.set_scale_height(has_air ? scale_height : 0);
  lighting.set_air_radius(has_air ? 1 + kScaleHeightsToSpace * scale_height : 0);
  // O'Neil's extinction is 4 pi K for each height of the atmosphere, a quarter of which is its
  // scale height. So the optical depth straight up is pi K.
  for (const double wavelength :
       {air.red_wavelength(), air.green_wavelength(), air.blue_wavelength()}) {
    lighting.add_rayleigh_depth(kPi * air.kr() * std::pow(wavelength, -4));
  }
  lighting.set_mie_depth(kPi * air.km());
  lighting.set_mie_asymmetry(air.mie_asymmetry());
  lighting.set_fog_depth(kDepthOfUnitFog * air.fog_density());
  const glm::vec3 fog = ToRgb(air.fog_color());
  for (const float channel : {fog.r, fog.g, fog.b}) lighting.add_fog_color(channel);
  lighting.set_air_brightness(air.sun_brightness() / kPhysicalSun);
  lighting.set_air_samples(air.samples());
}

}  // namespace

v1::Lighting LightingOf(const v1::Recipe& recipe) {
  constexpr double kSkylightInAir = 0.3;
  constexpr double kSkylightInVacuum = 0.04;
  constexpr double kDaylightGlow = 0.7;
  constexpr double kNaturalCloudTops = 0.0012;  // In planet radii.
  constexpr double kBillows = 0.9 * kNaturalCloudTops;
  const v1::Body& body = recipe.body();
  const Traits traits = GeneratorFor(recipe).TraitsOf(recipe);
  const bool billows = HasCloudLayer(recipe) && CloudModelOf(recipe).Billows();

  v1::Lighting lighting;
  for (const double radius : {1.0, 1 - body.oblateness(), 1.0}) lighting.add_shape(radius);
  lighting.set_minnaert_exponent((1 + body.limb_darkening()) / 2);
  lighting.set_glint_strength(body.specular());
  lighting.set_shadow_height(traits.casts_shadows ? body.relief() * traits.height_km / body.radius()
                                                  : 0);
  lighting.set_shadow_skylight(recipe.atmosphere().height() > 0 ? kSkylightInAir
                                                                : kSkylightInVacuum);
  lighting.set_cloud_top_height(kNaturalCloudTops * traits.cloud_relief);
  lighting.set_night_lights(body.night_lights());
  lighting.set_daylight_glow(traits.glows_by_day ? kDaylightGlow : 0);
  lighting.set_glow_limb_darkening(traits.glow_limb_darkening);
  lighting.set_cloud_altitude(recipe.cloud_layer().altitude());
  lighting.set_billow_height(billows ? kBillows : 0);
  SetAir(recipe.atmosphere(), lighting);
  return lighting;
}

gpu::Uniforms UniformsOf(const v1::Lighting& lighting) {
  gpu::Uniforms uniforms;
  for (const auto& [name, values] : LightingUniforms(lighting)) {
    if (values.size() == 1) {
      uniforms[name] = values[0];
    } else {
      uniforms[name] = glm::vec3(values[0], values[1], values[2]);
    }
  }
  return uniforms;
}

}  // namespace gasworks
