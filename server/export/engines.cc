#include "server/export/engines.h"

#include <algorithm>

#include "server/encoding/compressions.h"
#include "server/encoding/formats.h"
#include "server/recipe/table.h"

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
  using enum Loader::PowerOfTwo;
  constexpr auto kNone = Output::NONE, kBc1 = Output::BC1, kBc3 = Output::BC3, kBc4 = Output::BC4,
                 kBc5 = Output::BC5, kBc7 = Output::BC7;
  // BC1 cannot hold the 0.5 of a flow map's still air.
  constexpr Loader::Automatic kDxtOnly = {kBc1, kNone, kBc1, kBc1, kBc3};
  const Loader png{Output::PNG}, jpeg{Output::JPEG}, exr{Output::EXR}, glb{Output::GLB};
  // Raw pixels are for a program's own code, in any engine.
  const Loader rgb{Output::RGB};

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
       .loaders = {png,
                   jpeg,
                   rgb,
                   exr,
                   glb,
                   // It compresses whatever it imports.
                   {.format = Output::DDS,
                    .compressions = {kBc1, kBc3, kBc4, kBc5, kBc7},
                    .automatic = {kNone, kNone, kNone, kNone, kNone}}}},
      {.engine = Output::GODOT,
       .label = "Godot",
       .layout = Output::GRID_2X3,
       .center_longitude = 90,
       .loaders = {png,
                   jpeg,
                   rgb,
                   exr,
                   glb,
                   {.format = Output::DDS,
                    .compressions = {kBc1, kBc3, kBc4, kBc5, kBc7},
                    .recent = {{kBc7, "Godot 4.3 or later"}},
                    .automatic = {.color = kBc1, .with_alpha = kBc3},
                    .cube_version = "Godot 4.5 or later",
                    .grey = false,
                    .channels_in_16_bits = 0,
                    .power_of_two = kAlways}}},
      {.engine = Output::THREE,
       .label = "three.js",
       .roughness_in_green = true,
       .loaders = {png,
                   jpeg,
                   rgb,
                   exr,
                   glb,
                   {.format = Output::KTX2,
                    .compressions = {kBc1, kBc3, kBc4, kBc5, kBc7},
                    .recent = {{kBc3, "a three.js newer than r180"},
                               {kBc5, "three.js r185 or later", true}},
                    .automatic = {.normal = kBc7},
                    .cube = false,
                    .bottom_up = true,
                    .power_of_two = kIfCompressed},
                   {.format = Output::DDS,
                    .compressions = {kBc1, kBc3},
                    .automatic = kDxtOnly,
                    .bottom_up = true,
                    .grey = false,
                    .channels_in_16_bits = 0,
                    .power_of_two = kIfCompressed}}},
      {.engine = Output::BLENDER,
       .label = "Blender",
       .axes = Output::Z_UP_RIGHT_HANDED,
       .loaders = {png,
                   jpeg,
                   rgb,
                   exr,
                   glb,
                   {.format = Output::DDS,
                    .compressions = {kBc1, kBc3, kBc4, kBc5, kBc7},
                    .recent = {{kBc5, "a Blender newer than 3.4"},
                               {kBc7, "a Blender newer than 3.4"}},
                    .automatic = kDxtOnly,
                    .cube = false,
                    .grey = false,
                    .channels_in_16_bits = 0}}},
      {.engine = Output::KSP,
       .label = "Kerbal Space Program",
       .layout = Output::LAYOUT_UNSPECIFIED,
       .center_longitude = -90,
       .mirror = true,
       .ring_inner_right = true,
       .normal_red_in_alpha = true,
       .uncompressed_height = true,
       .loaders = {png,
                   jpeg,
                   rgb,
                   {.format = Output::DDS,
                    .compressions = {kBc1, kBc3, kBc7, Output::DXT5NM},
                    .automatic = {kBc1, kNone, Output::DXT5NM, kBc1, kBc3},
                    .usual = Output::AUTO,
                    .bottom_up = true,
                    .red_first = true,
                    .channels_in_16_bits = 1,
                    .power_of_two = kIfCompressed}}},
      {.engine = Output::CELESTIA,
       .label = "Celestia",
       .layout = Output::LAYOUT_UNSPECIFIED,
       .green_down = true,
       .uncompressed_height = true,
       .loaders = {png,
                   jpeg,
                   rgb,
                   {.format = Output::DDS,
                    .compressions = {kBc1, kBc3, kBc7},
                    .automatic = kDxtOnly,
                    .grey = false,
                    .red_first = true,
                    .channels_in_16_bits = 0}}},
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
