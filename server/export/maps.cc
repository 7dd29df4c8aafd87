#include "server/export/maps.h"

#include "absl/strings/ascii.h"
#include "server/planet/clouds/cloud_layer.h"
#include "server/planet/layers/rings.h"
#include "server/recipe/table.h"

namespace gasworks {
namespace {

bool Always(const PlanetFacts& /*planet*/) { return true; }
bool IfWindy(const PlanetFacts& planet) {
  return planet.traits.simulated ||
         GeneratorFor(planet.recipe).FlowDegreesPerStep(planet.recipe) > 0;
}
bool IfGlowing(const PlanetFacts& planet) { return planet.traits.glows; }
bool IfSolid(const PlanetFacts& planet) { return planet.traits.solid; }
bool IfCloudy(const PlanetFacts& planet) { return HasCloudLayer(planet.recipe); }
bool IfRinged(const PlanetFacts& planet) { return HasRings(planet.recipe); }

MapInfo::Scales HeightScale(const PlanetFacts& planet) {
  MapInfo::Scales scales = {{"height_km", planet.traits.height_km}};
  if (planet.traits.sea_level > 0) scales["sea_level"] = planet.traits.sea_level;
  return scales;
}

MapInfo::Scales FlowScale(const PlanetFacts& planet) {
  return {{"flow_degrees_per_step", GeneratorFor(planet.recipe).FlowDegreesPerStep(planet.recipe)}};
}

MapInfo::Scales GlowTraits(const PlanetFacts& planet) {
  return {{"shows_by_day", planet.traits.glows_by_day ? 1 : 0},
          {"limb_darkening", planet.traits.glow_limb_darkening}};
}

MapInfo::Scales StripRadii(const PlanetFacts& planet) {
  const glm::dvec2 radii = RingRadii(planet.recipe.rings());
  return {{"inner_radius", radii.x}, {"outer_radius", radii.y}};
}

MapInfo::Scales PlaneRadius(const PlanetFacts& planet) {
  return {{"outer_radius", RingRadii(planet.recipe.rings()).y}};
}

}  // namespace

const std::vector<MapInfo>& AllMaps() {
  using Output = v1::Output;
  using enum Raster::Content;
  static const std::vector<MapInfo> kMaps = {
      {.map = Output::COLOR,
       .label = "Colour",
       .summary = "The surface's colour, unlit and without the cloud layer.",
       .content = kColor,
       .in_model = Always},
      {.map = Output::HEIGHT,
       .label = "Height",
       .summary = "Height of the ground, or of a giant's cloud tops.",
       .channels = 1,
       .precise = true,
       .scales = HeightScale},
      {.map = Output::NORMAL,
       .label = "Normal",
       .summary = "Slopes, as a tangent-space normal map.",
       .content = kNormal,
       .in_model = IfSolid},
      {.map = Output::FLOW,
       .label = "Flow",
       .summary = "Wind: eastward in red and northward in green, with 0.5 for still air.",
       .channels = 2,
       .exists = IfWindy,
       .scales = FlowScale},
      {.map = Output::EMISSION,
       .label = "Emission",
       .summary = "Light that the planet gives off itself.",
       .content = kColor,
       .exists = IfGlowing,
       .in_model = Always,
       .scales = GlowTraits},
      {.map = Output::SPECULAR,
       .label = "Specular",
       .summary = "How strongly the surface reflects the sun.",
       .channels = 1,
       .exists = IfSolid},
      {.map = Output::ROUGHNESS,
       .label = "Roughness",
       .summary = "Roughness for physically based materials.",
       .channels = 1,
       .exists = IfSolid,
       .in_model = Always},
      {.map = Output::BIOME,
       .label = "Biome",
       .summary = "Elevation in red and moisture in green.",
       .channels = 2,
       .exists = IfSolid,
       .scales = HeightScale},
      {.map = Output::CLOUDS,
       .label = "Clouds",
       .summary = "The cloud layer, with transparency.",
       .channels = 4,
       .content = kColor,
       .exists = IfCloudy,
       .in_model = Always},
      {.map = Output::RINGS,
       .label = "Rings",
       .summary = "A strip from the rings' inner edge to the outer, with transparency.",
       .channels = 4,
       .content = kColor,
       .of_rings = true,
       .exists = IfRinged,
       .in_model = Always,
       .scales = StripRadii},
      {.map = Output::RING_PLANE,
       .label = "Ring plane",
       .summary = "The rings from above the north pole, with transparency.",
       .channels = 4,
       .content = kColor,
       .of_rings = true,
       .exists = IfRinged,
       .scales = PlaneRadius},
  };
  return kMaps;
}

const MapInfo& InfoOf(v1::Output::Map map) { return RowOf(AllMaps(), &MapInfo::map, map); }

std::string MapInfo::Name() const { return absl::AsciiStrToLower(v1::Output::Map_Name(map)); }

std::vector<v1::Output::Map> MapsOf(const PlanetFacts& planet) {
  std::vector<v1::Output::Map> maps;
  for (const MapInfo& info : AllMaps()) {
    if (info.exists == nullptr || info.exists(planet)) maps.push_back(info.map);
  }
  return maps;
}

}  // namespace gasworks
