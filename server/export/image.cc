#include "server/export/image.h"

#include <algorithm>
#include <array>
#include <glm/vec2.hpp>

#include "proto/support/status.h"
#include "server/export/compressions.h"
#include "server/export/engines.h"
#include "server/export/formats.h"
#include "server/export/maps.h"
#include "server/export/output.h"
#include "server/export/projections.h"
#include "server/export/table.h"

namespace gasworks {
namespace {

using Output = v1::Output;

constexpr int kRingStripRows = 16;

glm::ivec2 SizeOf(const MapInfo& map, const Output& output) {
  if (!map.of_rings) return MapSize(output);
  return {output.width(), map.map == Output::RINGS ? kRingStripRows : output.width()};
}

Output::Compression AutomaticCompression(const Image& image, const EngineInfo& engine) {
  const Loader::Automatic& choice = engine.LoaderOf(image.format)->automatic;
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
  // A normal's third channel follows from the other two.
  const int needed = map.content == Raster::Content::kNormal ? 2 : image.raster.channels;
  if (InfoOf(image.compression).channels >= needed) return absl::OkStatus();
  return refuse("which has too few channels for the ", map.Name(), " map; use AUTO");
}

absl::Status StoreAsTexture(const Output& output, Image& image) {
  const EngineInfo& engine = InfoOf(output.engine());
  image.compression = output.compression();
  if (image.compression == Output::AUTO) {
    image.compression = AutomaticCompression(image, engine);
  } else if (image.compression != Output::NONE) {
    RETURN_IF_ERROR(CheckCompression(image, engine));
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<Image> ImageOf(Output::Map which, const Output& output) {
  const MapInfo& map = InfoOf(which);
  const FormatInfo& format = InfoOf(InfoOf(output.format()).model ? Output::PNG : output.format());
  const glm::ivec2 size = SizeOf(map, output);
  const int bits = static_cast<int>(output.bit_depth());
  Image image{.map = which,
              .raster = {size.x, size.y, map.channels, format.floats ? 32 : bits, map.content},
              .format = format.format,
              .bottom_up = output.flip_vertical() && !map.of_rings,
              .half_floats = format.floats && bits == 16};
  Raster& raster = image.raster;
  if (output.projection() == Output::GLOBE && output.camera().transparent()) raster.channels = 4;
  if (raster.channels == 4 && !format.alpha) {
    return Invalid("output.format is ", Output::Format_Name(format.format),
                   ", which cannot hold the transparency of the ", map.Name(), " map; use PNG");
  }
  if (format.gpu_texture) RETURN_IF_ERROR(StoreAsTexture(output, image));
  // Lossy formats would spend their bits on the dither, and flow must read 0.5 where it is still.
  raster.dithered = raster.bits == 8 && !format.lossy && image.compression == Output::NONE &&
                    (map.content == Raster::Content::kColor || map.precise);
  return image;
}

}  // namespace gasworks
