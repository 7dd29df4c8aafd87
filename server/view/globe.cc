#include "server/view/globe.h"

#include <algorithm>

#include "server/planet/sphere.h"

namespace gasworks {

Framing FrameGlobe(const v1::Output& output, int64_t step) {
  constexpr double kMargin = 1.04;
  const v1::Camera& camera = output.camera();
  const glm::dvec2 size(output.width(), output.height());
  const double radius_pixels = std::min(size.x, size.y) / 2 * camera.zoom() / kMargin;

  // The planet turns eastward, so ever more westerly longitudes pass below.
  const double latitude = glm::radians(camera.latitude());
  const double longitude =
      glm::radians(camera.longitude() - std::fmod(camera.spin() * static_cast<double>(step), 360));
  const glm::mat3 camera_to_planet(EastAt(longitude), NorthAt(latitude, longitude),
                                   Direction(latitude, longitude));
  // The camera looks from +Z, which is 90 degrees west.
  const glm::vec3 sun =
      Direction(glm::radians(camera.sun_elevation()), glm::radians(camera.sun_azimuth() - 90));
  return {.shader = {{"view/globe.frag"}},
          .uniforms = {{"cameraToPlanet", camera_to_planet},
                       {"halfView", glm::vec2(size / (2 * radius_pixels))},
                       {"sun", sun}},
          .width = static_cast<int>(size.x),
          .height = static_cast<int>(size.y),
          .pixels_around = 2 * kPi * radius_pixels};
}

}  // namespace gasworks
