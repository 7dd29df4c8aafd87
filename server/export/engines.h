#pragma once

#include <string>
#include <vector>

#include "gasworks/v1/output.pb.h"

namespace gasworks {

// What an engine can load of one format. The defaults describe a loader that takes everything.
struct Loader {
  using Compression = v1::Output::Compression;

  // What AUTO stands for in each kind of map.
  struct Automatic {
    Compression grey = v1::Output::BC4;
    Compression two_channels = v1::Output::BC5;
    Compression normal = v1::Output::BC5;
    Compression color = v1::Output::BC7;
    Compression with_alpha = v1::Output::BC7;
  };

  // A compression that older versions, which are still in use, refuse or misread.
  struct Recent {
    Compression compression;
    std::string version;  // Completes "needs ...".
    bool only_normals = false;
  };

  enum class PowerOfTwo { kNever, kIfCompressed, kAlways };

  v1::Output::Format format;

  // The rest are for GPU textures.

  // Besides NONE and AUTO.
  std::vector<Compression> compressions;
  // Those of them that get a warning. AUTO never chooses one.
  std::vector<Recent> recent;
  Automatic automatic;
  // For a request that names no compression.
  Compression usual = v1::Output::NONE;
  // Whether it takes a cubemap's six faces in one file.
  bool cube = true;
  // The version that this needs, if older ones are still in use.
  std::string cube_version;
  // It takes a file's first row for the bottom of the picture.
  bool bottom_up = false;
  // Whether it takes uncompressed pixels of one channel. If not, grey maps are stored in RGB.
  bool grey = true;
  // It needs red first in an uncompressed DDS, where blue first is usual.
  bool red_first = false;
  // The most channels that it takes at 16 bits.
  int channels_in_16_bits = 4;
  // When mipmaps need sides that are powers of two.
  PowerOfTwo power_of_two = PowerOfTwo::kNever;
};

// All that differs between engines. docs/engines.md gives the sources.
struct EngineInfo {
  v1::Output::Engine engine;
  std::string label;

  // Conventions, for the fields of an Output that a request does not set.

  // Of a cubemap that is not a GPU texture. Unspecified if the engine has no cubemaps.
  v1::Output::Layout layout = v1::Output::FACES;
  v1::Output::Axes axes = v1::Output::Y_UP_RIGHT_HANDED;
  double center_longitude = 0;
  bool mirror = false;
  bool green_down = false;
  bool ring_inner_right = false;

  // How its materials read maps.

  bool normal_red_in_alpha = false;
  bool roughness_in_green = false;
  // It reads the height map on the CPU, and cannot use it compressed.
  bool uncompressed_height = false;

  std::vector<Loader> loaders;

  bool HasCubemaps() const { return layout != v1::Output::LAYOUT_UNSPECIFIED; }
  // Null if the engine cannot load the format.
  const Loader* LoaderOf(v1::Output::Format format) const;
};

const std::vector<EngineInfo>& AllEngines();
const EngineInfo& InfoOf(v1::Output::Engine engine);

}  // namespace gasworks
