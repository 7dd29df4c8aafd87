#include "server/export/output.h"

#include <algorithm>
#include <set>

#include "proto/support/status.h"
#include "server/encoding/formats.h"
#include "server/export/engines.h"
#include "server/export/maps.h"
#include "server/export/parts.h"
#include "server/recipe/schema.h"
#include "server/recipe/table.h"

namespace gasworks {
namespace {

using Output = v1::Output;

// Refuses what the request itself says that its projection has no use for. Default values are
// accepted, so that the output of an earlier result can be sent again.
absl::Status CheckOrientation(const Output& output) {
  if (output.projection() != Output::CUBEMAP && (output.layout() != Output::LAYOUT_UNSPECIFIED ||
                                                 output.axes() > Output::Y_UP_RIGHT_HANDED)) {
    return Invalid("output.layout and axes are for a cubemap; set the projection to CUBEMAP");
  }
  if (!IsPanorama(output) &&
      (output.mirror() || output.flip_vertical() || output.center_longitude() != 0)) {
    return Invalid(
        "output.mirror, flip_vertical and center_longitude are for a panorama; leave them out, or "
        "set the projection to EQUIRECT");
  }
  return absl::OkStatus();
}

absl::Status CheckEngineLoads(const Output& output) {
  const EngineInfo& engine = InfoOf(output.engine());
  if (!engine.HasCubemaps() && output.projection() == Output::CUBEMAP) {
    return Invalid("output.engine is ", Output::Engine_Name(output.engine()),
                   ", which takes no cubemap; export a panorama");
  }
  if (engine.LoaderOf(output.format()) != nullptr) return absl::OkStatus();
  std::vector<std::string> formats;
  for (const Loader& loader : engine.loaders) {
    if (!InfoOf(loader.format).extensions.empty())
      formats.push_back(Output::Format_Name(loader.format));
  }
  return Invalid("output.format is ", Output::Format_Name(output.format()), ", which ",
                 engine.label, " cannot load; use ", Alternatives(formats));
}

// The fields that the engine sets, of those that the output's projection has a use for.
Output Conventions(const Output& output) {
  const FormatInfo& format = InfoOf(output.format());
  // A model has conventions of its own, which every importer knows.
  const EngineInfo& engine = InfoOf(format.model ? Output::GENERIC : output.engine());
  const Loader& loader = *engine.LoaderOf(output.format());
  Output wanted;
  wanted.set_compression(loader.usual);
  wanted.set_green_down(engine.green_down);
  wanted.set_ring_inner_right(engine.ring_inner_right);
  if (output.projection() == Output::CUBEMAP) {
    wanted.set_layout(format.gpu_texture ? Output::CUBE : engine.layout);
    wanted.set_axes(engine.axes);
  } else if (IsPanorama(output)) {
    wanted.set_center_longitude(engine.center_longitude);
    wanted.set_mirror(engine.mirror);
    wanted.set_flip_vertical(loader.bottom_up);
  }
  return wanted;
}

// Refuses options that the rest of the request would make meaningless.
absl::Status CheckCombination(const Output& output) {
  const FormatInfo& format = InfoOf(output.format());
  const std::string name = Output::Format_Name(output.format());
  if (output.bit_depth() != 0 && std::ranges::count(format.bit_depths, output.bit_depth()) == 0) {
    return Invalid("output.bit_depth is ", output.bit_depth(), "; ", name, " has ",
                   Alternatives(format.bit_depths));
  }
  if (!format.gpu_texture &&
      (output.compression() != Output::NONE || output.layout() == Output::CUBE)) {
    return Invalid("output.", output.layout() == Output::CUBE ? "layout CUBE" : "compression",
                   " needs KTX2 or DDS, not ", name);
  }
  const EngineInfo& engine = InfoOf(output.engine());
  if (output.layout() == Output::CUBE && !engine.LoaderOf(output.format())->cube) {
    return Invalid("output.layout is CUBE, but ", engine.label, " cannot load a cubemap from one ",
                   name, " file; use the layout FACES, for six files");
  }
  const bool only_color =
      std::ranges::all_of(output.maps(), [](int map) { return map == Output::COLOR; });
  if (format.model && (output.projection() != Output::EQUIRECT || !only_color || output.mirror() ||
                       output.flip_vertical() || output.green_down() || output.ring_inner_right() ||
                       output.center_longitude() != 0)) {
    return Invalid(
        "output.format is ", name,
        ", which chooses its own maps, projection and orientation; leave those options out");
  }
  if (output.projection() == Output::GLOBE && !only_color)
    return Invalid(
        "output.maps are for a panorama or a cubemap, not the globe; leave them out, or change the "
        "projection");
  if (output.projection() == Output::CUBEMAP && output.height() != output.width())
    return Invalid("output.height cannot differ from the width: a cubemap's faces are square");
  if (output.loop() && output.frames() < 2)
    return Invalid("output.loop needs 2 or more frames; set output.frames");
  return absl::OkStatus();
}

bool OnlyRings(const Output& output) {
  return !output.maps().empty() && std::ranges::all_of(output.maps(), [](int map) {
    return InfoOf(static_cast<Output::Map>(map)).of_rings;
  });
}

// 0 if they differ.
uint32_t CommonBitDepth(const Output& output) {
  std::set<uint32_t> depths;
  for (const int map : output.maps())
    depths.insert(BitDepthOf(static_cast<Output::Map>(map), output));
  if (depths.empty()) return BitDepthOf(Output::COLOR, output);
  return depths.size() == 1 ? *depths.begin() : 0;
}

}  // namespace

absl::StatusOr<Output> ResolveOutput(Output request) {
  ImplyTileOptions(request);
  RETURN_IF_ERROR(CheckOrientation(request));
  // The tables may only be asked about values that have been checked.
  Output checked = request;
  RETURN_IF_ERROR(Complete(checked, "output"));
  RETURN_IF_ERROR(CheckEngineLoads(checked));

  if (request.layout() == Output::LAYOUT_UNSPECIFIED) request.clear_layout();
  if (request.axes() == Output::AXES_UNSPECIFIED) request.clear_axes();
  if (request.compression() == Output::COMPRESSION_UNSPECIFIED) request.clear_compression();
  Output output = Conventions(checked);
  if (request.height() > 0 && OnlyRings(request) && IsPanorama(request))
    output.set_ring_strip_height(request.height());
  output.MergeFrom(request);
  RETURN_IF_ERROR(Complete(output, "output"));
  RETURN_IF_ERROR(ResolvePart(output));
  if (output.height() == 0)
    output.set_height(IsPanorama(output) ? output.width() / 2 : output.width());
  RETURN_IF_ERROR(CheckCombination(output));
  output.set_bit_depth(CommonBitDepth(output));
  return output;
}

uint32_t BitDepthOf(Output::Map map, const Output& output) {
  if (output.bit_depth() != 0) return output.bit_depth();
  const FormatInfo& format = InfoOf(output.format());
  const EngineInfo& engine = InfoOf(output.engine());
  // Half floats have 11 bits of precision, and terrain that is built from 8 has 256 levels.
  const bool builds_terrain = format.gpu_texture && engine.uncompressed_height &&
                              engine.LoaderOf(output.format())->channels_in_16_bits > 0;
  const bool deepest = InfoOf(map).precise && (format.floats || builds_terrain);
  return deepest ? format.bit_depths.back() : format.bit_depths.front();
}

}  // namespace gasworks
