#include <array>
#include <utility>

#include "server/export/encoder.h"
#include "server/recipe/jpeg_errors.h"

namespace gasworks {
namespace {

class JpegEncoder : public Encoder {
 public:
  JpegEncoder(const Raster& raster, int quality, Write write) : write_(std::move(write)) {
    jpeg_.err = ThrowingJpegErrors(errors_);
    jpeg_create_compress(&jpeg_);
    jpeg_.client_data = this;
    jpeg_.dest = &destination_;
    jpeg_.image_width = raster.width;
    jpeg_.image_height = raster.height;
    jpeg_.input_components = 4;
    jpeg_.in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(&jpeg_);
    if (raster.channels == 1) jpeg_set_colorspace(&jpeg_, JCS_GRAYSCALE);
    jpeg_set_quality(&jpeg_, quality, TRUE);
    // Colour at full resolution: filaments are a pixel or two wide.
    jpeg_.comp_info[0].h_samp_factor = 1;
    jpeg_.comp_info[0].v_samp_factor = 1;
    jpeg_start_compress(&jpeg_, TRUE);
  }
  JpegEncoder(const JpegEncoder&) = delete;
  JpegEncoder& operator=(const JpegEncoder&) = delete;
  ~JpegEncoder() override { jpeg_destroy_compress(&jpeg_); }

  absl::Status Encode(Rows rows) override {
    for (; !rows.empty(); rows = rows.subspan(size_t{4} * jpeg_.image_width)) {
      auto* row = const_cast<JSAMPLE*>(rows.data());  // libjpeg only reads it.
      jpeg_write_scanlines(&jpeg_, &row, 1);
    }
    if (jpeg_.next_scanline == jpeg_.image_height) jpeg_finish_compress(&jpeg_);
    return write_(std::exchange(bytes_, ""));
  }

 private:
  static JpegEncoder& Of(j_compress_ptr jpeg) {
    return *static_cast<JpegEncoder*>(jpeg->client_data);
  }

  // Moves all but the last `unused` bytes of the buffer to the output, and hands it back empty.
  void Drain(size_t unused) {
    bytes_.append(reinterpret_cast<char*>(buffer_.data()), buffer_.size() - unused);
    destination_.next_output_byte = buffer_.data();
    destination_.free_in_buffer = buffer_.size();
  }

  const Write write_;
  jpeg_error_mgr errors_{};
  jpeg_compress_struct jpeg_{};
  jpeg_destination_mgr destination_{
      .init_destination = [](j_compress_ptr jpeg) { Of(jpeg).Drain(Of(jpeg).buffer_.size()); },
      .empty_output_buffer = [](j_compress_ptr jpeg) -> boolean {
        Of(jpeg).Drain(0);
        return TRUE;
      },
      .term_destination = [](j_compress_ptr jpeg) { Of(jpeg).Drain(jpeg->dest->free_in_buffer); }};
  std::array<JOCTET, 1 << 16> buffer_{};
  std::string bytes_;
};

}  // namespace

std::unique_ptr<Encoder> MakeJpegEncoder(const EncoderOptions& options) {
  return std::make_unique<JpegEncoder>(
      options.image.raster, static_cast<int>(options.output.jpeg_quality()), options.write);
}

}  // namespace gasworks
