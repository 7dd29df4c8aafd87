#pragma once

#include <string>

#include "absl/status/statusor.h"
#include "gasworks/v1/output.pb.h"
#include "server/export/raster.h"

namespace gasworks {

// One picture that is drawn and encoded: a file, or a part of a model.
struct Image {
  v1::Output::Map map;
  Raster raster;
  v1::Output::Format format;
  v1::Output::Compression compression = v1::Output::NONE;
  int faces = 1;  // 6 for a cubemap in one container.
  // Its rows are drawn, and so stored, from the bottom up.
  bool bottom_up = false;
  // A normal map that is stored as DXT5nm stores it, with red in alpha, whatever its compression.
  bool red_in_alpha = false;
  // Uncompressed pixels are stored with blue first.
  bool bgra = false;
  // Samples are stored as half floats. The raster's are whole ones.
  bool half_floats = false;
};

// How a map is stored, for a resolved output. Fails if the format cannot hold it or the engine
// could not load it, and names what would do.
absl::StatusOr<Image> ImageOf(v1::Output::Map map, const v1::Output& output);

// Why many programs, or older versions of the engine, would refuse the file; empty if none would.
std::string WarningOf(const Image& image, const v1::Output& output);

}  // namespace gasworks
