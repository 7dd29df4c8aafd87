#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/encoding/encoder.h"

namespace gasworks {

// All that differs between file formats. Catalog.Format explains the members that clients see.
struct FormatInfo {
  v1::Output::Format format;
  std::string label;
  std::vector<std::string> extensions;
  std::string media_type;
  std::vector<uint32_t> bit_depths = {8};
  bool alpha = false;
  // Holds linear light, and not sRGB.
  bool floats = false;
  bool lossy = false;
  bool gpu_texture = false;
  bool model = false;
  // The most pixels on each side of a watch's frame, which is one message of under 4 MiB. 0 if a
  // watch cannot send this format.
  int preview_side = 0;
  // Null for a model, whose pictures are PNGs.
  std::unique_ptr<Encoder> (*make_encoder)(const EncoderOptions& options) = nullptr;
};

const std::vector<FormatInfo>& AllFormats();
// `format` must be one of the enum's values, and not the unspecified one.
const FormatInfo& InfoOf(v1::Output::Format format);

}  // namespace gasworks
