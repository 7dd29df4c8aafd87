#include "server/recipe/decode.h"

#include <libexif/exif-data.h>
#include <png.h>

#include <glm/vec4.hpp>
#include <memory>
#include <mutex>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/recipe/jpeg_errors.h"

namespace gasworks {
namespace {

constexpr uint64_t kMostPixels = uint64_t{16384} * 8192;
constexpr uint64_t kLongestSide = 65535;

bool IsPng(const std::string& data) { return absl::StartsWith(data, "\x89PNG"); }
bool IsJpeg(const std::string& data) { return absl::StartsWith(data, "\xFF\xD8\xFF"); }

std::string NameOf(const v1::Image& image) {
  return image.name().empty() ? "the picture" : Quoted(image.name());
}

const unsigned char* Bytes(const std::string& data) {
  return reinterpret_cast<const unsigned char*>(data.data());
}

absl::StatusOr<Picture> Blank(uint64_t width, uint64_t height) {
  if (width * height > kMostPixels || std::max(width, height) > kLongestSide) {
    return Invalid("is ", width, " x ", height, " pixels; the limit is 16384 x 8192");
  }
  return Picture{static_cast<int>(width), static_cast<int>(height),
                 std::vector<glm::u8vec4>(width * height)};
}

absl::StatusOr<Picture> DecodePng(const std::string& data) {
  png_image png{.version = PNG_IMAGE_VERSION};
  const absl::Cleanup cleanup = [&] { png_image_free(&png); };
  const auto damaged = [&] { return Invalid("is a damaged PNG: ", OneLine(png.message)); };
  if (!png_image_begin_read_from_memory(&png, data.data(), data.size())) return damaged();
  png.format = PNG_FORMAT_RGBA;
  // Editors save untagged 16-bit files as sRGB; libpng would take them for linear.
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  ASSIGN_OR_RETURN(Picture picture, Blank(png.width, png.height));
  if (!png_image_finish_read(&png, nullptr, picture.pixels.data(), 0, nullptr)) return damaged();
  return picture;
}

absl::StatusOr<Picture> DecodeJpeg(const std::string& data) try {
  jpeg_error_mgr errors{};
  jpeg_decompress_struct jpeg{.err = ThrowingJpegErrors(errors)};
  jpeg_create_decompress(&jpeg);
  const absl::Cleanup cleanup = [&] { jpeg_destroy_decompress(&jpeg); };
  jpeg_mem_src(&jpeg, Bytes(data), data.size());
  jpeg_read_header(&jpeg, TRUE);
  ASSIGN_OR_RETURN(Picture picture, Blank(jpeg.image_width, jpeg.image_height));
  const bool inks = jpeg.num_components == 4;
  jpeg.out_color_space = inks ? JCS_CMYK : JCS_EXT_RGBA;
  jpeg_start_decompress(&jpeg);
  while (jpeg.output_scanline < jpeg.output_height) {
    JSAMPROW row = &picture.pixels[size_t{jpeg.output_scanline} * jpeg.output_width].r;
    jpeg_read_scanlines(&jpeg, &row, 1);
  }
  if (inks) {
    for (glm::u8vec4& pixel : picture.pixels) {
      // Adobe stores the light that each ink lets through; others store the ink.
      const glm::ivec4 light = jpeg.saw_Adobe_marker ? glm::ivec4(pixel) : 255 - glm::ivec4(pixel);
      pixel = glm::u8vec4(glm::ivec3(light) * light.a / 255, 255);
    }
  }
  return picture;
} catch (const JpegError& error) {
  return Invalid("is a damaged JPEG: ", OneLine(error.what()));
}

int ExifOrientation(const std::string& jpeg) {
  const std::unique_ptr<ExifData, void (*)(ExifData*)> exif(
      exif_data_new_from_data(Bytes(jpeg), jpeg.size()), exif_data_unref);
  const ExifEntry* entry =
      exif ? exif_content_get_entry(exif->ifd[EXIF_IFD_0], EXIF_TAG_ORIENTATION) : nullptr;
  if (entry == nullptr || entry->size < 2) return 1;
  return exif_get_short(entry->data, exif_data_get_byte_order(exif.get()));
}

}  // namespace

absl::Status CheckSignature(const v1::Image& image) {
  if (IsPng(image.data()) || IsJpeg(image.data())) return absl::OkStatus();
  return Invalid(NameOf(image), " is not a PNG or a JPEG; convert it to one");
}

absl::StatusOr<Picture> Decode(const v1::Image& image, int max_side) {
  RETURN_IF_ERROR(CheckSignature(image));
  static std::mutex one_at_a_time;
  const std::lock_guard lock(one_at_a_time);
  const std::string& data = image.data();
  const absl::StatusOr<Picture> picture = IsPng(data) ? DecodePng(data) : DecodeJpeg(data);
  if (!picture.ok()) return Prefixed(picture.status(), NameOf(image), " ");
  return Upright(Flattened(*picture, max_side), IsJpeg(data) ? ExifOrientation(data) : 1);
}

}  // namespace gasworks
