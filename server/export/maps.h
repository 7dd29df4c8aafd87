#pragma once

#include <map>
#include <string>
#include <vector>

#include "gasworks/v1/output.pb.h"
#include "gasworks/v1/recipe.pb.h"
#include "server/encoding/raster.h"
#include "server/planet/generator.h"

namespace gasworks {

// What a map's row may ask about a planet.
struct PlanetFacts {
  explicit PlanetFacts(const v1::Recipe& resolved)
      : recipe(resolved), traits(GeneratorFor(resolved).TraitsOf(resolved)) {}

  const v1::Recipe& recipe;
  const Traits traits;
};

// All that differs between maps, but for their values: a map X of the sphere also has a block
// `#if MAP_X` in shaders/export/maps.frag.
struct MapInfo {
  using Scales = std::map<std::string, double>;

  v1::Output::Map map;
  std::string label;
  std::string summary;
  int channels = 3;
  Raster::Content content = Raster::Content::kData;
  // Shows steps at low bit depths, so is dithered in 8 bits and gets whole floats by default.
  bool precise = false;
  bool of_rings = false;
  // Whether a planet has it; every planet if null.
  bool (*exists)(const PlanetFacts& planet) = nullptr;
  // Whether the model of a planet that has it uses it; none if null.
  bool (*in_model)(const PlanetFacts& planet) = nullptr;
  // See FileHeader.scales.
  Scales (*scales)(const PlanetFacts& planet) = nullptr;

  // As files and messages spell it: "ring_plane".
  std::string Name() const;
};

const std::vector<MapInfo>& AllMaps();
const MapInfo& InfoOf(v1::Output::Map map);

// In the table's order.
std::vector<v1::Output::Map> MapsOf(const PlanetFacts& planet);

}  // namespace gasworks
