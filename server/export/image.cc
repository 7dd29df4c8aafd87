#include "server/export/image.h"

#include <algorithm>
#include <array>
#include <bit>
#include <glm/vec2.hpp>

#include "proto/support/status.h"
#include "server/encoding/compressions.h"
#include "server/encoding/formats.h"
#include "server/export/engines.h"
#include "server/export/maps.h"
#include "server/export/output.h"
#include "server/export/projections.h"
#include "server/recipe/table.h"

namespace gasworks {
namespace {

using Output = v1::Output;

glm::ivec2 SizeOf(const MapInfo& map, const Output& output) {
  if (!map.of_rings) return MapSize(output);
  return {output.width(), map.map == Output::RINGS ? output.ring_strip_height() : output.width()};
}

bool IsReadFromGreen(const MapInfo& map, const EngineInfo& engine) {
  return map.map == Output::ROUGHNESS && engine.roughness_in_green;
}

Output::Compression AutomaticCompression(const Image& image, const EngineInfo& engine) {
  const Loader::Automatic& choice = engine.LoaderOf(image.format)->automatic;
  if (image.raster.bits > 8 || (image.map == Output::HEIGHT && engine.uncompressed_height))
    return Output::NONE;
  if (image.raster.content == Raster::Content::kNormal) return choice.normal;
  const std::array by_channels = {choice.grey, choice.two_channels, choice.color,
                                  choice.with_alpha};
  return by_channels[image.raster.channels - 1];
}

// For a compression that the request names.
absl::Status CheckCompression(const Image& image, const EngineInfo& engine) {
  const MapInfo& map = InfoOf(image.map);
  const auto refuse = [&](const auto&... why) {
    return Invalid("output.compression is ", Output::Compression_Name(image.compression), ", ",
                   why...);
  };
  const std::vector<Output::Compression>& loadable = engine.LoaderOf(image.format)->compressions;
  if (std::ranges::count(loadable, image.compression) == 0) {
    std::vector<std::string> names = {"AUTO", "NONE"};
    for (const Output::Compression one : loadable) names.push_back(Output::Compression_Name(one));
    return refuse("which ", engine.label, " cannot load from ", Output::Format_Name(image.format),
                  "; use ", Alternatives(names));
  }
  if (image.map == Output::HEIGHT && engine.uncompressed_height)
    return refuse("but ", engine.label, " needs the height map uncompressed; use AUTO");
  if (image.raster.bits > 8) return refuse("which has 8 bits a channel; for 16, use NONE");
  const bool normal = map.content == Raster::Content::kNormal;
  if (image.compression == Output::DXT5NM && !normal)
    return refuse("which is for normal maps and not the ", map.Name(), " map; use AUTO");
  // A normal's third channel follows from the other two.
  const int needed = normal && !image.red_in_alpha ? 2 : image.raster.channels;
  if (InfoOf(image.compression).channels >= needed) return absl::OkStatus();
  return refuse("which has too few channels for the ", map.Name(), " map",
                image.raster.channels > map.channels && engine.engine != Output::GENERIC
                    ? " as " + engine.label + " reads it"
                    : "",
                "; use AUTO");
}

// Empty unless the picture ends in the middle of a block.
std::string PartialBlocksOf(const Image& image) {
  const Raster& raster = image.raster;
  if (image.compression == Output::NONE ||
      (raster.width % kBlockSide == 0 && raster.height % kBlockSide == 0))
    return "";
  const auto rounded = [](int side) { return (side + kBlockSide - 1) / kBlockSide * kBlockSide; };
  return absl::StrCat("the ", InfoOf(image.map).Name(), " map is ", raster.width, " x ",
                      raster.height, ", but most engines load ",
                      Output::Compression_Name(image.compression), " only in multiples of ",
                      kBlockSide, "; use ", rounded(raster.width), " x ", rounded(raster.height),
                      ", or the compression NONE");
}

absl::Status CheckTextureLoads(const Image& image, const Output& output) {
  const EngineInfo& engine = InfoOf(output.engine());
  const Loader& loader = *engine.LoaderOf(image.format);
  const Raster& raster = image.raster;
  const std::string name = InfoOf(image.map).Name();
  if (raster.bits == 16 && raster.channels > loader.channels_in_16_bits) {
    return Invalid("output.bit_depth is 16, but ", engine.label, " cannot load the ", name,
                   " map from a 16-bit ", Output::Format_Name(image.format),
                   "; leave the bit depth out");
  }
  // With no engine to go by it is only a warning: Vulkan and OpenGL do take such sizes.
  if (const std::string warning = PartialBlocksOf(image);
      !warning.empty() && engine.engine != Output::GENERIC)
    return Invalid("output.width: ", warning);
  const bool needs_power_of_two = loader.power_of_two == Loader::PowerOfTwo::kAlways ||
                                  (loader.power_of_two == Loader::PowerOfTwo::kIfCompressed &&
                                   image.compression != Output::NONE);
  const auto is_power_of_two = [](unsigned side) { return std::has_single_bit(side); };
  if (output.mipmaps() && needs_power_of_two &&
      !(is_power_of_two(raster.width) && is_power_of_two(raster.height))) {
    return Invalid("output.width: the ", name, " map is ", raster.width, " x ", raster.height,
                   ", but ", engine.label, " needs powers of two for mipmaps; use ",
                   std::bit_ceil<unsigned>(raster.width), " x ",
                   std::bit_ceil<unsigned>(raster.height), ", or turn mipmaps off");
  }
  return absl::OkStatus();
}

// Chooses the compression and the order of channels.
absl::Status StoreAsTexture(const Output& output, Image& image) {
  const EngineInfo& engine = InfoOf(output.engine());
  const Loader& loader = *engine.LoaderOf(image.format);
  image.compression = output.compression();
  if (image.compression == Output::AUTO) {
    image.compression = AutomaticCompression(image, engine);
  } else if (image.compression != Output::NONE) {
    RETURN_IF_ERROR(CheckCompression(image, engine));
  }
  if (image.compression == Output::DXT5NM) image.red_in_alpha = true;
  if (image.compression == Output::NONE) {
    if (image.raster.channels == 1 && !loader.grey) image.raster.channels = 3;
    image.bgra = image.format == Output::DDS && !loader.red_first && image.raster.channels > 1 &&
                 image.raster.bits == 8;
  }
  return CheckTextureLoads(image, output);
}

}  // namespace

absl::StatusOr<Image> ImageOf(Output::Map which, const Output& output) {
  const MapInfo& map = InfoOf(which);
  const EngineInfo& engine = InfoOf(output.engine());
  const FormatInfo& format = InfoOf(InfoOf(output.format()).model ? Output::PNG : output.format());
  const glm::ivec2 size = SizeOf(map, output);
  const int bits = static_cast<int>(BitDepthOf(which, output));
  Image image{.map = which,
              .raster = {size.x, size.y, map.channels, format.floats ? 32 : bits, map.content},
              .format = format.format,
              .red_in_alpha = map.content == Raster::Content::kNormal && engine.normal_red_in_alpha,
              .half_floats = format.floats && bits == 16};
  Raster& raster = image.raster;
  // A cubemap's faces are never flipped, but a ring plane beside them is a plain texture.
  if (which == Output::RING_PLANE && !IsPanorama(output)) {
    image.bottom_up = engine.LoaderOf(format.format)->bottom_up;
  } else if (which != Output::RINGS) {
    image.bottom_up = output.flip_vertical();
  }
  // Grey PNGs and JPEGs reach the GPU with all three channels; these do not.
  if (IsReadFromGreen(map, engine) && (format.gpu_texture || format.floats)) raster.channels = 3;
  if (image.red_in_alpha || (output.projection() == Output::GLOBE && output.camera().transparent()))
    raster.channels = 4;
  if (raster.channels == 4 && !format.alpha) {
    return Invalid("output.format is ", Output::Format_Name(format.format),
                   ", which cannot hold the ",
                   image.red_in_alpha ? "alpha channel" : "transparency", " of the ", map.Name(),
                   " map; use PNG");
  }
  if (format.gpu_texture) RETURN_IF_ERROR(StoreAsTexture(output, image));
  // Lossy formats would spend their bits on the dither, and flow must read 0.5 where it is still.
  raster.dithered = raster.bits == 8 && !format.lossy && image.compression == Output::NONE &&
                    (map.content == Raster::Content::kColor || map.precise);
  return image;
}

std::string WarningOf(const Image& image, const Output& output) {
  if (!InfoOf(image.format).gpu_texture) return "";
  const Loader& loader = *InfoOf(output.engine()).LoaderOf(image.format);
  if (image.faces == 6 && !loader.cube_version.empty()) {
    return absl::StrCat("a cubemap in one ", Output::Format_Name(image.format), " file needs ",
                        loader.cube_version, "; for older versions, use PNG");
  }
  for (const Loader::Recent& recent : loader.recent) {
    if (recent.compression == image.compression &&
        (!recent.only_normals || image.raster.content == Raster::Content::kNormal)) {
      return absl::StrCat("the ", InfoOf(image.map).Name(), " map in ",
                          Output::Compression_Name(image.compression), " needs ", recent.version,
                          "; for older versions, use the compression AUTO");
    }
  }
  return PartialBlocksOf(image);
}

}  // namespace gasworks
