#include "server/planet/gas_giant/poles.h"

#include <algorithm>

#include "server/planet/gas_giant/units.h"
#include "server/planet/sphere.h"
#include "server/recipe/color.h"
#include "server/recipe/schema.h"
#include "shaders/gas_giant/flow/polygon.h"

namespace gasworks::gas_giant {
namespace {

// A storm of the ring around a pole: degrees east, and scales.
struct RingStorm {
  double longitude;
  double distance;
  double size;
};

std::vector<RingStorm> RingOf(const v1::Pole& pole) {
  std::vector<RingStorm> ring;
  for (int i = 0; i < static_cast<int>(pole.count()); ++i) {
    const double longitude = pole.longitude() + 360.0 * i / pole.count();
    if (i < pole.storms_size()) {
      const v1::Pole::Placement& placed = pole.storms(i);
      ring.push_back({longitude + placed.shift(), placed.distance(), placed.size()});
    } else {
      ring.push_back({longitude, 1, 1});
    }
  }
  return ring;
}

// Each pole with the sign of its latitude.
std::array<std::pair<const v1::Pole*, double>, 2> PolesOf(const v1::GasGiant& giant) {
  return {{{&giant.north_pole(), 1}, {&giant.south_pole(), -1}}};
}

}  // namespace

std::vector<v1::Storm> PolarCyclones(const v1::GasGiant& giant) {
  std::vector<v1::Storm> cyclones;
  for (const auto& [pole, hemisphere] : PolesOf(giant)) {
    if (pole->kind() != v1::Pole::CLUSTER) continue;
    v1::Storm cyclone;
    Complete(cyclone).IgnoreError();  // Defaults are valid.
    cyclone.set_kind(v1::Storm::CYCLONE);
    cyclone.set_aspect(1);
    cyclone.set_drift(0);
    cyclone.set_color(pole->color());
    cyclone.set_opacity(0.6);
    cyclone.set_ring(-0.15);
    cyclone.set_cloud(2);
    // Neighbours in the ring nearly touch, as they do on Jupiter.
    const double radius = pole->radius() * std::min(0.4, 0.8 * std::sin(kPi / pole->count()));
    for (const RingStorm& storm : RingOf(*pole)) {
      cyclone.set_latitude(hemisphere * (90 - pole->radius() * storm.distance));
      cyclone.set_longitude(storm.longitude);
      cyclone.set_radius(std::min(radius * storm.size, 20.0));
      cyclone.set_speed(pole->storm_speed());
      cyclones.push_back(cyclone);
    }
    cyclone.set_latitude(hemisphere * 90);
    cyclone.set_radius(0.4 * pole->radius());
    cyclone.set_speed(pole->speed());
    cyclones.push_back(cyclone);
  }
  return cyclones;
}

void DrawPolygons(const v1::GasGiant& giant, const char* file, const gpu::Texture* target,
                  gpu::Commands& commands) {
  for (const auto& [pole, hemisphere] : PolesOf(giant)) {
    if (pole->kind() != v1::Pole::POLYGON) continue;
    const double radius = glm::radians(pole->radius());
    // The storms sit just outside the jet, each about as wide as the side that it flattens.
    const double half_side = radius * std::sin(kPi / pole->count());
    std::vector<glm::vec4> storms;
    for (const RingStorm& storm : RingOf(*pole)) {
      const double from_pole = (radius + half_side * pole->count() / 12) * storm.distance;
      storms.emplace_back(
          Direction(hemisphere * (kPi / 2 - from_pole), glm::radians(storm.longitude)),
          0.8 * half_side * storm.size);
    }
    const double half = std::tan(kPolygonReach * radius);
    commands.Add(gpu::DrawPatches{
        {.files = {file}, .siblings = {"gas_giant/pigments/polygon_cap.frag"}},
        target,
        {{"hemisphere", hemisphere},
         {"polygonRadius", radius},
         {"jetSpeed", RadiansPerInterval(pole->speed())},
         {"stormSpeed", RadiansPerInterval(pole->storm_speed())},
         {"stormCount", static_cast<int>(storms.size())},
         {"storms", storms},
         {"capColor", ToRgb(pole->color())}},
        {{.centre = {0, hemisphere, 0, 0}, .across = {half, 0, 0, 0}, .up = {0, 0, half, 0}}}});
  }
}

}  // namespace gasworks::gas_giant
