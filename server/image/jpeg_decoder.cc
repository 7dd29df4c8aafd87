#include <cstdlib>
#include <glm/vec4.hpp>
#include <string>

#include "absl/cleanup/cleanup.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/decoders.h"
#include "server/image/jpeg_errors.h"
#include "server/image/srgb_converter.h"

namespace gasworks {
namespace {

std::string ProfileOf(jpeg_decompress_struct& jpeg) {
  JOCTET* bytes = nullptr;
  unsigned size = 0;
  if (!jpeg_read_icc_profile(&jpeg, &bytes, &size)) return "";
  const absl::Cleanup cleanup = [&] { std::free(bytes); };
  return std::string(ViewOfBytes(bytes, size));
}

}  // namespace

absl::StatusOr<Decoded> DecodeJpeg(absl::string_view file, const DecodeOptions& options) try {
  constexpr int kIccMarker = JPEG_APP0 + 2;
  std::stop_token stop = options.stop;
  jpeg_error_mgr errors{};
  jpeg_decompress_struct jpeg{.err = ThrowingJpegErrors(errors), .client_data = &stop};
  jpeg_create_decompress(&jpeg);
  const absl::Cleanup cleanup = [&] { jpeg_destroy_decompress(&jpeg); };
  jpeg_progress_mgr progress{.progress_monitor = [](j_common_ptr common) {
    if (static_cast<std::stop_token*>(common->client_data)->stop_requested())
      throw JpegError("stopped");
  }};
  jpeg.progress = &progress;
  jpeg_mem_src(&jpeg, UnsignedBytes(file), file.size());
  if (options.use_metadata) jpeg_save_markers(&jpeg, kIccMarker, 0xFFFF);
  jpeg_read_header(&jpeg, TRUE);
  ASSIGN_OR_RETURN(Decoded decoded, AllocatePicture(jpeg.image_width, jpeg.image_height, stop));
  decoded.orientation = ExifOrientation(file);

  const bool inks = jpeg.num_components == 4;
  const ColorModel light = jpeg.num_components == 1 ? ColorModel::kGrey : ColorModel::kRgb;
  const SrgbConverter<glm::u8vec4> converter(inks ? ColorModel::kCmyk : light, ProfileOf(jpeg));
  jpeg.out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
  jpeg_start_decompress(&jpeg);
  while (jpeg.output_scanline < jpeg.output_height) {
    const std::span<glm::u8vec4> row = decoded.stored.Row(static_cast<int>(jpeg.output_scanline));
    JSAMPROW samples = &row[0].r;
    jpeg_read_scanlines(&jpeg, &samples, 1);
    // Adobe stores the light that each ink lets through; others store the ink.
    if (inks && jpeg.saw_Adobe_marker) {
      for (glm::u8vec4& pixel : row) pixel = 255 - glm::ivec4(pixel);
    }
    converter.Convert(row, row.data());
  }
  return decoded;
} catch (const JpegError& error) {
  return Invalid("is a damaged JPEG: ", OneLine(error.what()));
}

}  // namespace gasworks
