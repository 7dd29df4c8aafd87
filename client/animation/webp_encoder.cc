#include <png.h>
#include <webp/encode.h>
#include <webp/mux.h>

#include <cmath>

#include "absl/cleanup/cleanup.h"
#include "client/animation/frame_encoder.h"
#include "proto/support/status.h"

namespace gasworks {
namespace {

class WebpEncoder : public FrameEncoder {
 public:
  WebpEncoder(double frames_per_second, int quality) : frames_per_second_(frames_per_second) {
    WebPConfigPreset(&config_, WEBP_PRESET_PHOTO, static_cast<float>(quality));
  }

  absl::Status Add(const std::string& png) override {
    WebPPicture picture;
    WebPPictureInit(&picture);
    const absl::Cleanup free = [&] { WebPPictureFree(&picture); };
    RETURN_IF_ERROR(Decode(png, picture));
    if (!encoder_) {
      WebPAnimEncoderOptions options;
      WebPAnimEncoderOptionsInit(&options);
      // Key frames only. Others keep pixels that have changed little, so slow cloud would stick.
      options.kmax = 1;
      encoder_.reset(WebPAnimEncoderNew(picture.width, picture.height, &options));
    }
    if (!WebPAnimEncoderAdd(encoder_.get(), &picture, Milliseconds(), &config_)) return Failure();
    ++frames_;
    return absl::OkStatus();
  }

  absl::StatusOr<std::string> Finish() override {
    WebPData file{};
    const absl::Cleanup free = [&] { WebPDataClear(&file); };
    if (!WebPAnimEncoderAdd(encoder_.get(), nullptr, Milliseconds(), nullptr) ||
        !WebPAnimEncoderAssemble(encoder_.get(), &file)) {
      return Failure();
    }
    return std::string(reinterpret_cast<const char*>(file.bytes), file.size);
  }

 private:
  static absl::Status Decode(const std::string& png, WebPPicture& picture) {
    png_image image{.version = PNG_IMAGE_VERSION};
    const absl::Cleanup free = [&] { png_image_free(&image); };
    const auto damaged = [&] {
      return absl::InternalError(absl::StrCat("cannot decode a frame: ", image.message));
    };
    if (!png_image_begin_read_from_memory(&image, png.data(), png.size())) return damaged();
    if (image.width > WEBP_MAX_DIMENSION || image.height > WEBP_MAX_DIMENSION) {
      return Invalid("a WebP has at most ", WEBP_MAX_DIMENSION, " pixels a side, not ", image.width,
                     " x ", image.height, "; use a smaller width");
    }
    image.format = PNG_FORMAT_RGBA;
    std::vector<uint8_t> rgba(PNG_IMAGE_SIZE(image));
    if (!png_image_finish_read(&image, nullptr, rgba.data(), 0, nullptr)) return damaged();
    picture.use_argb = 1;
    picture.width = static_cast<int>(image.width);
    picture.height = static_cast<int>(image.height);
    return WebPPictureImportRGBA(&picture, rgba.data(), 4 * picture.width)
               ? absl::OkStatus()
               : absl::InternalError("there is no memory for a frame");
  }

  // When the next frame starts.
  int Milliseconds() const {
    return static_cast<int>(std::lround(1000.0 * frames_ / frames_per_second_));
  }

  absl::Status Failure() const {
    return absl::InternalError(
        absl::StrCat("cannot encode the WebP: ",
                     encoder_ ? WebPAnimEncoderGetError(encoder_.get()) : "no memory"));
  }

  const double frames_per_second_;
  WebPConfig config_{};
  std::unique_ptr<WebPAnimEncoder, void (*)(WebPAnimEncoder*)> encoder_{nullptr,
                                                                        WebPAnimEncoderDelete};
  int frames_ = 0;
};

}  // namespace

std::unique_ptr<FrameEncoder> OpenWebpEncoder(double frames_per_second, int quality) {
  return std::make_unique<WebpEncoder>(frames_per_second, quality);
}

}  // namespace gasworks
