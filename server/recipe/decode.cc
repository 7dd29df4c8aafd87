#include "server/recipe/decode.h"

#include <libexif/exif-data.h>
#include <png.h>

#include <algorithm>
#include <cstdio>
#include <glm/vec4.hpp>
#include <memory>
#include <new>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/recipe/jpeg_errors.h"
#include "server/recipe/pixel_budget.h"

namespace gasworks {
namespace {

constexpr uint64_t kMostPixels = uint64_t{16384} * 8192;
constexpr uint64_t kLongestSide = 65535;

thread_local std::stop_token decode_stop;

// A picture at its full size, and its part of the budget.
struct Decoded {
  PixelBudget::Reservation reservation;
  Picture picture;
};

bool IsPng(const std::string& data) { return absl::StartsWith(data, "\x89PNG"); }
bool IsJpeg(const std::string& data) { return absl::StartsWith(data, "\xFF\xD8\xFF"); }

std::string NameOf(const v1::Image& image) {
  return image.name().empty() ? "the picture" : Quoted(image.name());
}

const unsigned char* Bytes(const std::string& data) {
  return reinterpret_cast<const unsigned char*>(data.data());
}

absl::StatusOr<Decoded> Allocate(uint64_t width, uint64_t height) {
  static PixelBudget budget(kMostPixels);
  if (width * height > kMostPixels || std::max(width, height) > kLongestSide) {
    return Invalid("is ", width, " x ", height, " pixels; the limit is 16384 x 8192");
  }
  ASSIGN_OR_RETURN(auto reservation, budget.Reserve(width * height, decode_stop));
  return Decoded{std::move(reservation),
                 {static_cast<int>(width), static_cast<int>(height),
                  std::vector<glm::u8vec4>(width * height)}};
}

// Reads from the string_view at `unread`, and ends early on a stop.
ssize_t ReadUntilStop(void* unread, char* buffer, size_t size) {
  auto& bytes = *static_cast<absl::string_view*>(unread);
  const size_t count = decode_stop.stop_requested() ? 0 : bytes.copy(buffer, size);
  bytes.remove_prefix(count);
  return static_cast<ssize_t>(count);
}

absl::StatusOr<Decoded> DecodePng(const std::string& data) {
  // libpng's simplified reader has no progress callback, so it is interrupted through its input.
  absl::string_view unread = data;
  const std::unique_ptr<FILE, int (*)(FILE*)> file(
      fopencookie(&unread, "r", {.read = ReadUntilStop}), std::fclose);
  if (!file) throw std::bad_alloc();
  png_image png{.version = PNG_IMAGE_VERSION};
  const absl::Cleanup cleanup = [&] { png_image_free(&png); };
  const auto damaged = [&] {
    return Invalid("is a damaged PNG: ",
                   std::feof(file.get()) ? "the file ends too soon" : OneLine(png.message));
  };
  if (!png_image_begin_read_from_stdio(&png, file.get())) return damaged();
  png.format = PNG_FORMAT_RGBA;
  // Editors save untagged 16-bit files as sRGB; libpng would take them for linear.
  png.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  ASSIGN_OR_RETURN(Decoded decoded, Allocate(png.width, png.height));
  if (!png_image_finish_read(&png, nullptr, decoded.picture.pixels.data(), 0, nullptr))
    return damaged();
  return decoded;
}

absl::StatusOr<Decoded> DecodeJpeg(const std::string& data) try {
  jpeg_error_mgr errors{};
  jpeg_decompress_struct jpeg{.err = ThrowingJpegErrors(errors)};
  jpeg_create_decompress(&jpeg);
  const absl::Cleanup cleanup = [&] { jpeg_destroy_decompress(&jpeg); };
  jpeg_progress_mgr progress{.progress_monitor = [](j_common_ptr) {
    if (decode_stop.stop_requested()) throw JpegError("stopped");
  }};
  jpeg.progress = &progress;
  jpeg_mem_src(&jpeg, Bytes(data), data.size());
  jpeg_read_header(&jpeg, TRUE);
  ASSIGN_OR_RETURN(Decoded decoded, Allocate(jpeg.image_width, jpeg.image_height));
  Picture& picture = decoded.picture;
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
  return decoded;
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
  const std::string& data = image.data();
  const absl::StatusOr<Decoded> decoded = IsPng(data) ? DecodePng(data) : DecodeJpeg(data);
  const Picture flat =
      decoded.ok() ? Flattened(decoded->picture, max_side, decode_stop) : Picture();
  // First, as a stopped decoder reports a damaged file.
  if (decode_stop.stop_requested()) return absl::CancelledError("the call was cancelled");
  if (!decoded.ok()) return Prefixed(decoded.status(), NameOf(image), " ");
  return Upright(flat, IsJpeg(data) ? ExifOrientation(data) : 1);
}

ScopedDecodeStop::ScopedDecodeStop(std::stop_token stop)
    : outer_(std::exchange(decode_stop, std::move(stop))) {}

ScopedDecodeStop::~ScopedDecodeStop() { decode_stop = std::move(outer_); }

}  // namespace gasworks
