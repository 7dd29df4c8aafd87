#include "server/export/engines.h"

#include "proto/support/status.h"

namespace gasworks {
namespace {

v1::Output Conventions(v1::Output::Engine engine, v1::Output::Format format) {
  v1::Output wanted;
  const auto pictures_in = [&](v1::Output::Layout layout) {
    wanted.set_layout(IsContainer(format) ? v1::Output::CUBE : layout);
  };
  pictures_in(v1::Output::FACES);
  // glTF has conventions of its own, which every importer knows.
  switch (format == v1::Output::GLB ? v1::Output::GENERIC : engine) {
    case v1::Output::UNITY:
      pictures_in(v1::Output::CROSS);
      wanted.set_axes(v1::Output::Y_UP_LEFT_HANDED);
      break;
    case v1::Output::UNREAL:
      wanted.set_axes(v1::Output::Z_UP_LEFT_HANDED);
      wanted.set_green_down(true);
      break;
    case v1::Output::GODOT:
      pictures_in(v1::Output::GRID_2X3);
      wanted.set_center_longitude(90);
      break;
    case v1::Output::THREE:
      wanted.set_flip_vertical(IsContainer(format));
      break;
    case v1::Output::BLENDER:
      wanted.set_axes(v1::Output::Z_UP_RIGHT_HANDED);
      break;
    case v1::Output::KSP:
      wanted.set_mirror(true);
      wanted.set_flip_vertical(format == v1::Output::DDS);
      wanted.set_ring_inner_right(true);
      break;
    default:
      break;
  }
  return wanted;
}

}  // namespace

absl::Status ApplyEngine(v1::Output& output) {
  const bool no_cubemaps =
      output.engine() == v1::Output::KSP || output.engine() == v1::Output::CELESTIA;
  if (no_cubemaps && output.projection() == v1::Output::CUBEMAP) {
    return Invalid("output.engine is ", v1::Output::Engine_Name(output.engine()),
                   ", which takes no cubemap; export a panorama");
  }
  if (output.layout() == v1::Output::LAYOUT_UNSPECIFIED) output.clear_layout();
  v1::Output merged = Conventions(output.engine(), output.format());
  if (output.projection() != v1::Output::CUBEMAP) {
    merged.clear_layout();
    merged.clear_axes();
  }
  if (!IsPanorama(output)) {
    merged.clear_mirror();
    merged.clear_flip_vertical();
    merged.clear_center_longitude();
  }
  merged.MergeFrom(output);
  output = std::move(merged);
  return absl::OkStatus();
}

bool ReadsModernBlocks(const v1::Output& output) {
  return output.format() != v1::Output::DDS ||
         (output.engine() != v1::Output::THREE && output.engine() != v1::Output::KSP &&
          output.engine() != v1::Output::CELESTIA);
}

}  // namespace gasworks
