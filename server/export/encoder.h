#pragma once

#include <memory>
#include <string>

#include "server/export/plan.h"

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

std::unique_ptr<Encoder> MakePngEncoder(const Raster& raster, const std::string& recipe_json,
                                        const Write& write);
std::unique_ptr<Encoder> MakeJpegEncoder(const Raster& raster, int quality, const Write& write);
std::unique_ptr<Encoder> MakeExrEncoder(const Raster& raster, bool full_floats, const Write& write);
// KTX2 or DDS.
std::unique_ptr<Encoder> MakeTextureEncoder(const Image& image, const v1::Output& output,
                                            const Write& write);

}  // namespace gasworks
