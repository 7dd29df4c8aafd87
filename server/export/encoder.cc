#include "server/export/encoder.h"

namespace gasworks {
namespace {

class RgbEncoder : public Encoder {
 public:
  std::string Encode(Rows rows) override {
    std::string bytes;
    bytes.reserve(3 * rows.size());
    for (const glm::u8vec4& pixel : rows) bytes.append(reinterpret_cast<const char*>(&pixel), 3);
    return bytes;
  }
};

}  // namespace

std::unique_ptr<Encoder> MakeEncoder(const v1::Output& output, const std::string& recipe_json) {
  switch (output.format()) {
    case v1::Output::JPEG:
      return MakeJpegEncoder(output);
    case v1::Output::RGB:
      return std::make_unique<RgbEncoder>();
    default:
      return MakePngEncoder(output, recipe_json);
  }
}

std::string MediaType(v1::Output::Format format) {
  switch (format) {
    case v1::Output::JPEG:
      return "image/jpeg";
    case v1::Output::RGB:
      return "application/octet-stream";
    default:
      return "image/png";
  }
}

}  // namespace gasworks
