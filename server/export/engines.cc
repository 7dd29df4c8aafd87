#include "server/export/engines.h"

#include <algorithm>

#include "server/export/compressions.h"
#include "server/export/formats.h"
#include "server/export/table.h"

namespace gasworks {
namespace {

using Output = v1::Output;

// Takes whatever Gasworks writes in the format.
Loader Whole(Output::Format format) {
  Loader loader{format};
  if (InfoOf(format).gpu_texture) {
    for (const CompressionInfo& info : AllCompressions())
      loader.compressions.push_back(info.compression);
  }
  return loader;
}

std::vector<Loader> EveryFormat() {
  std::vector<Loader> loaders;
  for (const FormatInfo& info : AllFormats()) loaders.push_back(Whole(info.format));
  return loaders;
}

std::vector<EngineInfo> MakeEngines() {
  constexpr auto kBc1 = Output::BC1;
  const Loader png{Output::PNG}, jpeg{Output::JPEG}, exr{Output::EXR}, glb{Output::GLB};
  const Loader rgb{Output::RGB}, ktx2 = Whole(Output::KTX2);
  Loader old_dds = Whole(Output::DDS);
  old_dds.automatic = {kBc1, kBc1, kBc1, kBc1, Output::NONE};
  const auto bottom_up = [](Loader loader) {
    loader.bottom_up = true;
    return loader;
  };

  return {
      {.engine = Output::GENERIC, .label = "Any", .loaders = EveryFormat()},
      {.engine = Output::UNITY,
       .label = "Unity",
       .layout = Output::CROSS,
       .axes = Output::Y_UP_LEFT_HANDED,
       .loaders = EveryFormat()},
      {.engine = Output::UNREAL,
       .label = "Unreal",
       .axes = Output::Z_UP_LEFT_HANDED,
       .green_down = true,
       .loaders = EveryFormat()},
      {.engine = Output::GODOT,
       .label = "Godot",
       .layout = Output::GRID_2X3,
       .center_longitude = 90,
       .loaders = EveryFormat()},
      {.engine = Output::THREE,
       .label = "three.js",
       .loaders = {png, jpeg, rgb, exr, glb, bottom_up(ktx2), bottom_up(old_dds)}},
      {.engine = Output::BLENDER,
       .label = "Blender",
       .axes = Output::Z_UP_RIGHT_HANDED,
       .loaders = EveryFormat()},
      {.engine = Output::KSP,
       .label = "Kerbal Space Program",
       .layout = Output::LAYOUT_UNSPECIFIED,
       .mirror = true,
       .ring_inner_right = true,
       .loaders = {png, jpeg, rgb, exr, glb, ktx2, bottom_up(old_dds)}},
      {.engine = Output::CELESTIA,
       .label = "Celestia",
       .layout = Output::LAYOUT_UNSPECIFIED,
       .loaders = {png, jpeg, rgb, exr, glb, ktx2, old_dds}},
  };
}

}  // namespace

const std::vector<EngineInfo>& AllEngines() {
  static const std::vector<EngineInfo> kEngines = MakeEngines();
  return kEngines;
}

const EngineInfo& InfoOf(Output::Engine engine) {
  return RowOf(AllEngines(), &EngineInfo::engine, engine);
}

const Loader* EngineInfo::LoaderOf(Output::Format format) const {
  const auto loader = std::ranges::find(loaders, format, &Loader::format);
  return loader == loaders.end() ? nullptr : &*loader;
}

}  // namespace gasworks
