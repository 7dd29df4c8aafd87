#include "server/view/globe.h"

#include <algorithm>

#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/generator.h"
#include "server/planet/layers/rings.h"
#include "server/view/lighting.h"

namespace gasworks {
namespace {

// Half the width and height that the planet and its rings take up, in planet radii.
glm::dvec2 Extent(const v1::Recipe& recipe, double latitude) {
  const double tilt = glm::radians(recipe.body().tilt());
  constexpr double kMargin = 1.04;
  const glm::dvec2 planet(1 + recipe.atmosphere().height());
  if (!HasRings(recipe)) return kMargin * planet;
  const double major = RingRadii(recipe.rings()).y;
  const double minor = major * std::sin(latitude);
  return kMargin * glm::max(planet, {std::hypot(major * std::cos(tilt), minor * std::sin(tilt)),
                                     std::hypot(major * std::sin(tilt), minor * std::cos(tilt))});
}

// Of all that can be seen, in planet radii.
double Reach(const v1::Recipe& recipe, const v1::Lighting& lighting) {
  return std::max(
      {1.0, lighting.air_radius(), HasRings(recipe) ? 1.02 * RingRadii(recipe.rings()).y : 0});
}

}  // namespace

double GlobeRadius(const v1::Recipe& recipe, const v1::Camera& camera, glm::ivec2 size) {
  const glm::dvec2 fits =
      glm::dvec2(size) / (2.0 * Extent(recipe, glm::radians(camera.latitude())));
  return std::min(fits.x, fits.y) * camera.zoom();
}

Projection ProjectGlobe(const v1::Recipe& recipe, const v1::Camera& camera, glm::ivec2 size,
                        const Moment& moment) {
  const v1::Body& body = recipe.body();
  const double latitude = glm::radians(camera.latitude());
  // The planet turns eastward, so ever more westerly longitudes pass below.
  const double longitude = glm::radians(camera.longitude()) - moment.Turn(camera.spin());
  const double tilt = glm::radians(body.tilt());
  const glm::dvec3 east = EastAt(longitude);
  const glm::dvec3 north = NorthAt(latitude, longitude);
  const glm::mat3 camera_to_planet(std::cos(tilt) * east + std::sin(tilt) * north,
                                   std::cos(tilt) * north - std::sin(tilt) * east,
                                   Direction(latitude, longitude));
  // The sun leans with the planet, so that tilt alone never puts the rings' dark side in view.
  // In the frame of east, north and up, the camera is at +Z, which is 90 degrees west.
  const glm::vec3 sun =
      Direction(glm::radians(camera.sun_elevation()), glm::radians(camera.sun_azimuth() - 90));

  const double radius_pixels = GlobeRadius(recipe, camera, size);
  const v1::Lighting lighting = LightingOf(recipe);
  const bool relief = GeneratorFor(recipe).TraitsOf(recipe).solid && body.relief() > 0;
  return {.shader = {{"view/globe.frag"},
                     {{"RELIEF", relief},
                      {"RELIEF_SHADOWS", lighting.shadow_height() > 0},
                      {"CLOUD_RELIEF", lighting.cloud_top_height() > 0},
                      {"CLOUDS", HasCloudLayer(recipe)},
                      {"CLOUD_BILLOWS", lighting.billow_height() > 0},
                      {"ATMOSPHERE", lighting.scale_height() > 0},
                      {"RINGS", HasRings(recipe)}}},
          .uniforms =
              gpu::Merged({{"cameraToPlanet", camera_to_planet},
                           {"halfView", glm::vec2(glm::dvec2(size) / (2 * radius_pixels))},
                           {"toSun", glm::mat3(east, north, Direction(latitude, longitude)) * sun},
                           {"background", camera.transparent() ? 0.0 : 1.0}},
                          UniformsOf(lighting)),
          .width = size.x,
          .height = size.y,
          .pixels_around = 2 * kPi * radius_pixels,
          .surface_samples = 1 + (relief ? 2 : 0) + (HasCloudLayer(recipe) ? 2 : 0),
          .content_radius = radius_pixels * Reach(recipe, lighting) + 2,
          .background = {0, 0, 0, camera.transparent() ? 0 : 1}};
}

}  // namespace gasworks
