#pragma once

#include <algorithm>
#include <vector>

#include "absl/status/statusor.h"
#include "gasworks/v1/service.pb.h"
#include "server/export/image.h"
#include "server/planet/moment.h"

namespace gasworks {

// One run of a shader over a picture's area.
struct Pass {
  enum class Kind { kMaps, kRings, kGlobe };

  Kind kind;
  std::vector<size_t> pictures;  // Indices into the plan's, one for each output.
  int face = 0;
};

// Everything that an output asks of a planet, worked out before any of it is drawn.
struct Plan {
  // Fails if the planet lacks a map, or the format or the engine cannot take one. The recipe and
  // the output are resolved.
  static absl::StatusOr<Plan> Make(const v1::Recipe& recipe, const v1::Output& output);

  bool Draws(v1::Output::Map map) const;
  // Each frame is drawn in so many parts, one after another: its tiles, or else one.
  size_t Parts() const { return std::max<size_t>(tiles.size(), 1); }
  // The plan that draws only this one.
  Plan OfPart(size_t part) const;
  // With their numbers. The thumbnail, which comes last, is only in the first frame.
  std::vector<v1::ExportEvent::FileHeader> FilesOf(uint32_t frame, size_t part = 0) const;
  double StepOf(uint32_t frame) const {
    return static_cast<double>(loop.start) + frame * steps_per_frame;
  }

  v1::Output output;
  std::vector<Image> pictures;
  std::vector<Pass> passes;
  // Of one part: one for each picture, or for a model one for all of them but the thumbnail.
  std::vector<v1::ExportEvent::FileHeader> files;
  Loop loop;
  double steps_per_frame = 0;
  std::vector<v1::Tile> tiles;
};

}  // namespace gasworks
