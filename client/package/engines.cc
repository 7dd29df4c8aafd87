#include "client/package/engines.h"

#include "absl/strings/ascii.h"
#include "client/package/look.h"

namespace gasworks::packaging {
namespace {

// For the engines whose shaders cannot be tested: the settings, in words.
void WriteImportNotes(Fields& fields, Package& package) {
  const Look look(package.maps);
  fields["ring_inner"] = Number(look.ring_inner);
  fields["ring_outer"] = Number(look.ring_outer);
  fields["height_km"] = Number(look.height_km);
  fields["radius_km"] = Number(look.recipe.body().radius());
  const std::string engine = v1::Output::Engine_Name(package.maps.output.engine());
  package.files["README.txt"] = FromTemplate(absl::AsciiStrToLower(engine) + "/README.txt", fields);
}

std::vector<Engine> MakeEngines() {
  using Output = v1::Output;
  using Batch = Engine::Batch;
  // Browsers have no compression in common, and editors compress what they import.
  const Batch shaded = {
      .maps = {Output::COLOR, Output::FLOW, Output::EMISSION, Output::CLOUDS, Output::RINGS},
      .ground_maps = {Output::NORMAL, Output::SPECULAR, Output::HEIGHT}};
  const Batch physical = {.maps = shaded.maps, .ground_maps = {Output::NORMAL, Output::ROUGHNESS}};
  const Batch terrain = {.bit_depth = 16, .ground_maps = {Output::HEIGHT}};
  const Batch model = {.format = Output::GLB};

  return {
      {.engine = Output::THREE, .batches = {shaded}, .write = WriteThree},
      {.engine = Output::GODOT, .batches = {shaded}, .write = WriteGodot},
      {.engine = Output::BLENDER, .batches = {shaded}, .write = WriteBlender},
      {.engine = Output::KSP,
       .batches = {{.format = Output::DDS,
                    .maps = {Output::COLOR, Output::NORMAL, Output::CLOUDS, Output::RINGS},
                    .ground_maps = {Output::HEIGHT}}},
       // The game does not load what is in PluginData, so Kopernicus can when it is needed.
       .map_path = "GameData/{{slug}}/PluginData/{{map}}.{{extension}}",
       .write = WriteKsp},
      {.engine = Output::CELESTIA,
       .batches = {{.maps = {Output::COLOR, Output::EMISSION, Output::CLOUDS, Output::RINGS},
                    .ground_maps = {Output::NORMAL, Output::SPECULAR}}},
       .map_path = "textures/medres/{{slug}}-{{map}}.{{extension}}",
       .write = WriteCelestia},
      {.engine = Output::UNITY,
       .batches = {physical, terrain, model},
       .map_path = "{{slug}}-{{map}}.{{extension}}",
       .write = WriteImportNotes,
       .needs_lighting = false},
      {.engine = Output::UNREAL,
       .batches = {physical, terrain, model},
       .map_path = "{{slug}}-{{map}}.{{extension}}",
       .write = WriteImportNotes,
       .needs_lighting = false},
  };
}

}  // namespace

const std::vector<Engine>& Engines() {
  static const std::vector<Engine> kEngines = MakeEngines();
  return kEngines;
}

}  // namespace gasworks::packaging
