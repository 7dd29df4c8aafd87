#include "server/export/encoder.h"

#include <algorithm>
#include <utility>

#include "server/export/formats.h"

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
  return InfoOf(image.format).make_encoder({image, output, recipe_json, write});
}

std::unique_ptr<Encoder> MakeRgbEncoder(const EncoderOptions& options) {
  return std::make_unique<RgbEncoder>(options.write);
}

}  // namespace gasworks
