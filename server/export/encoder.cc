#include "server/export/encoder.h"

namespace gasworks {
namespace {

class RgbEncoder : public Encoder {
 public:
  explicit RgbEncoder(Write write) : write_(std::move(write)) {}

  absl::Status Encode(Rows rows) override {
    std::string bytes;
    bytes.reserve(rows.size());
    for (size_t i = 0; i < rows.size(); i += 4)
      bytes.append(reinterpret_cast<const char*>(&rows[i]), 3);
    return write_(bytes);
  }

 private:
  Write write_;
};

}  // namespace

std::unique_ptr<Encoder> MakeEncoder(const Image& image, const v1::Output& output,
                                     const std::string& recipe_json, const Write& write) {
  switch (image.format) {
    case v1::Output::JPEG:
      return MakeJpegEncoder(image.raster, static_cast<int>(output.jpeg_quality()), write);
    case v1::Output::RGB:
      return std::make_unique<RgbEncoder>(write);
    case v1::Output::EXR:
      return MakeExrEncoder(image.raster, output.bit_depth() == 32, write);
    case v1::Output::KTX2:
    case v1::Output::DDS:
      return MakeTextureEncoder(image, output, write);
    default:
      return MakePngEncoder(image.raster, recipe_json, write);
  }
}

}  // namespace gasworks
