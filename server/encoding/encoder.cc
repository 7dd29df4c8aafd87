#include "server/encoding/encoder.h"

#include <algorithm>
#include <utility>

#include "server/encoding/formats.h"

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

class RedInAlphaEncoder : public Encoder {
 public:
  RedInAlphaEncoder(const Raster& raster, std::unique_ptr<Encoder> file)
      : raster_(raster), file_(std::move(file)) {}

  absl::Status Encode(Rows rows) override { return file_->Encode(WithRedInAlpha(raster_, rows)); }

 private:
  const Raster raster_;
  const std::unique_ptr<Encoder> file_;
};

}  // namespace

std::unique_ptr<Encoder> MakeEncoder(const Image& image, const v1::Output& output,
                                     const std::string& recipe_json, const Write& write) {
  const FormatInfo& format = InfoOf(image.format);
  std::unique_ptr<Encoder> encoder = format.make_encoder({image, output, recipe_json, write});
  // A GPU texture's encoder moves the channel itself, after it has made the mipmaps.
  if (!image.red_in_alpha || format.gpu_texture) return encoder;
  return std::make_unique<RedInAlphaEncoder>(image.raster, std::move(encoder));
}

std::unique_ptr<Encoder> MakeRgbEncoder(const EncoderOptions& options) {
  return std::make_unique<RgbEncoder>(options.write);
}

std::vector<uint8_t> WithRedInAlpha(const Raster& raster, Rows rows) {
  const size_t sample = raster.bits / 8;
  std::vector<uint8_t> moved(rows.begin(), rows.end());
  for (size_t i = 0; i < moved.size(); i += raster.PixelBytes()) {
    std::copy_n(&rows[i], sample, &moved[i + 3 * sample]);
    std::fill_n(&moved[i], sample, 0xFF);
    // A constant blue leaves a block's two colours free to fit green.
    std::fill_n(&moved[i + 2 * sample], sample, 0);
  }
  return moved;
}

}  // namespace gasworks
