#pragma once

#include <string>
#include <vector>

#include "client/package/package.h"
#include "client/package/templates.h"

namespace gasworks::packaging {

// All that differs between engines' packages.
struct Engine {
  // One export. Maps that the planet lacks are left out.
  struct Batch {
    v1::Output::Format format = v1::Output::PNG;
    uint32_t bit_depth = 0;
    std::vector<v1::Output::Map> maps;
    // Wanted only of a planet with ground.
    std::vector<v1::Output::Map> ground_maps;
  };

  v1::Output::Engine engine;
  std::vector<Batch> batches;
  // A template, with {{map}}, {{extension}} and {{slug}}.
  std::string map_path = "maps/{{map}}.{{extension}}";
  // Adds the engine's own files. `fields` has the name, the slug, and each map's path by its name.
  void (*write)(Fields& fields, Package& package) = nullptr;
  // Whether those files hold any of the lighting that the server sends.
  bool needs_lighting = true;
};

const std::vector<Engine>& Engines();

void WriteThree(Fields& fields, Package& package);
void WriteBlender(Fields& fields, Package& package);
void WriteGodot(Fields& fields, Package& package);
void WriteKsp(Fields& fields, Package& package);
void WriteCelestia(Fields& fields, Package& package);

}  // namespace gasworks::packaging
