#pragma once

#include "gasworks/v1/output.pb.h"
#include "server/encoding/raster.h"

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

}  // namespace gasworks
