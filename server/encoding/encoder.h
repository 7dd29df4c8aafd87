#pragma once

#include <memory>
#include <string>
#include <vector>

#include "server/encoding/image.h"

namespace gasworks {

// Turns rows into a file, and writes its bytes as soon as the format allows.
class Encoder {
 public:
  virtual ~Encoder() = default;

  // Takes the next rows, through all faces in turn. The call with the last row ends the file.
  virtual absl::Status Encode(Rows rows) = 0;
};

// A PNG keeps `recipe_json` in a text chunk, if there is any.
std::unique_ptr<Encoder> MakeEncoder(const Image& image, const v1::Output& output,
                                     const std::string& recipe_json, const Write& write);

// For the table of formats.

struct EncoderOptions {
  const Image& image;
  const v1::Output& output;
  const std::string& recipe_json;
  const Write& write;
};

std::unique_ptr<Encoder> MakePngEncoder(const Raster& raster, const std::string& recipe_json,
                                        const Write& write);
std::unique_ptr<Encoder> MakeJpegEncoder(const EncoderOptions& options);
std::unique_ptr<Encoder> MakeRgbEncoder(const EncoderOptions& options);
std::unique_ptr<Encoder> MakeExrEncoder(const EncoderOptions& options);
// KTX2 or DDS.
std::unique_ptr<Encoder> MakeTextureEncoder(const EncoderOptions& options);

// Normals as DXT5nm has them: red in alpha, and green where it is. Red becomes 1, as Unity's
// shaders multiply the two.
std::vector<uint8_t> WithRedInAlpha(const Raster& raster, Rows rows);

}  // namespace gasworks
