// Bands of rows are compressed apart, in parallel, as pictures of their own. With restart markers
// between them, their scans are the scan of the whole picture.

#include <array>
#include <string>
#include <utility>

#include "server/encoding/encoder.h"
#include "server/encoding/row_bands.h"
#include "server/image/jpeg_errors.h"

namespace gasworks {
namespace {

constexpr int kJpegBlockSide = 8;
// At the greatest width, a band then has fewer blocks than a restart interval can count.
constexpr int kJpegBandRows = 4 * kJpegBlockSide;

class JpegCompressor {
 public:
  JpegCompressor(const Raster& raster, int quality) {
    jpeg_.err = ThrowingJpegErrors(errors_);
    jpeg_create_compress(&jpeg_);
    jpeg_.client_data = this;
    jpeg_.dest = &destination_;
    jpeg_.image_width = raster.width;
    jpeg_.input_components = 4;
    jpeg_.in_color_space = JCS_EXT_RGBX;
    jpeg_set_defaults(&jpeg_);
    if (raster.channels == 1) jpeg_set_colorspace(&jpeg_, JCS_GRAYSCALE);
    jpeg_set_quality(&jpeg_, quality, TRUE);
    // Colour at full resolution: filaments are a pixel or two wide.
    jpeg_.comp_info[0].h_samp_factor = 1;
    jpeg_.comp_info[0].v_samp_factor = 1;
    jpeg_.restart_in_rows = kJpegBandRows / kJpegBlockSide;
  }
  JpegCompressor(const JpegCompressor&) = delete;
  JpegCompressor& operator=(const JpegCompressor&) = delete;
  ~JpegCompressor() { jpeg_destroy_compress(&jpeg_); }

  // A whole file.
  std::string Compress(Rows rows) {
    jpeg_.image_height = rows.size() / 4 / jpeg_.image_width;
    jpeg_start_compress(&jpeg_, TRUE);
    for (; !rows.empty(); rows = rows.subspan(size_t{4} * jpeg_.image_width)) {
      auto* row = const_cast<JSAMPLE*>(rows.data());  // libjpeg only reads it.
      jpeg_write_scanlines(&jpeg_, &row, 1);
    }
    jpeg_finish_compress(&jpeg_);
    return std::exchange(bytes_, "");
  }

 private:
  static JpegCompressor& Of(j_compress_ptr jpeg) {
    return *static_cast<JpegCompressor*>(jpeg->client_data);
  }

  // Moves all but the last `unused` bytes of the buffer to the output, and hands it back empty.
  void Drain(size_t unused) {
    bytes_.append(reinterpret_cast<char*>(buffer_.data()), buffer_.size() - unused);
    destination_.next_output_byte = buffer_.data();
    destination_.free_in_buffer = buffer_.size();
  }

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

class JpegEncoder : public Encoder {
 public:
  JpegEncoder(const Raster& raster, int quality, Write write)
      : raster_(raster),
        quality_(quality),
        write_(std::move(write)),
        bands_(raster.RowBytes(), raster.height, kJpegBandRows) {}

  absl::Status Encode(Rows rows) override {
    std::string bytes = bands_.Add(rows, [this](Rows band, size_t number) {
      return PartOfWhole(JpegCompressor(raster_, quality_).Compress(band), number);
    });
    if (bands_.Done()) bytes += "\xFF\xD9";
    return write_(bytes);
  }

 private:
  // The first band brings the headers, and each other a restart marker. See ITU-T T.81, annex B.
  std::string PartOfWhole(std::string file, size_t band) const {
    constexpr uint8_t kStartOfFrame = 0xC0;
    constexpr uint8_t kStartOfScan = 0xDA;
    constexpr uint8_t kFirstRestart = 0xD0;
    constexpr size_t kRestartMarkers = 8;
    constexpr size_t kMarkerBytes = 2;
    constexpr size_t kHeightOffset = 5;
    const auto byte = [&](size_t at) { return static_cast<uint8_t>(file.at(at)); };
    file.resize(file.size() - kMarkerBytes);
    size_t at = kMarkerBytes;
    for (uint8_t marker = 0; marker != kStartOfScan;
         at += kMarkerBytes + (byte(at + 2) << 8 | byte(at + 3))) {
      marker = byte(at + 1);
      if (marker != kStartOfFrame) continue;
      file[at + kHeightOffset] = static_cast<char>(raster_.height >> 8);
      file[at + kHeightOffset + 1] = static_cast<char>(raster_.height);
    }
    if (band == 0) return file;
    return file.replace(0, at,
                        {'\xFF', static_cast<char>(kFirstRestart + (band - 1) % kRestartMarkers)});
  }

  const Raster raster_;
  const int quality_;
  const Write write_;
  RowBands bands_;
};

}  // namespace

std::unique_ptr<Encoder> MakeJpegEncoder(const EncoderOptions& options) {
  return std::make_unique<JpegEncoder>(
      options.image.raster, static_cast<int>(options.output.jpeg_quality()), options.write);
}

}  // namespace gasworks
