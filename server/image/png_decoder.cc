#include <png.h>

#include <algorithm>
#include <bit>
#include <glm/vec4.hpp>
#include <new>
#include <stdexcept>
#include <string>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/str_split.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/decoders.h"
#include "server/image/srgb_converter.h"

namespace gasworks {
namespace {

struct PngReadError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct PngSource {
  absl::string_view unread;
  const std::stop_token& stop;
  int orientation = 1;  // From the chunk in which ImageMagick keeps it.
};

void ReadPngBytes(png_structp png, png_bytep buffer, size_t size) {
  auto& source = *static_cast<PngSource*>(png_get_io_ptr(png));
  if (source.stop.stop_requested() || size > source.unread.size())
    throw PngReadError("the file ends too soon");
  source.unread.remove_prefix(source.unread.copy(reinterpret_cast<char*>(buffer), size));
}

int ReadUnknownChunk(png_structp png, png_unknown_chunkp chunk) {
  if (ViewOfBytes(chunk->name, 4) == "orNT" && chunk->size == 1)
    static_cast<PngSource*>(png_get_io_ptr(png))->orientation = chunk->data[0];
  return 1;
}

// Before PNG had a chunk for it, GIMP and ImageMagick put EXIF in text: a line with its name, one
// with its length, and hexadecimal digits.
std::string ExifInText(png_structp png, png_infop info) {
  png_textp texts = nullptr;
  const int count = png_get_text(png, info, &texts, nullptr);
  for (const png_text& text : std::span(texts, count)) {
    const absl::string_view key = text.key;
    if (key != "Raw profile type exif" && key != "Raw profile type APP1") continue;
    std::vector<std::string> lines =
        absl::StrSplit(absl::StripAsciiWhitespace(text.text), absl::MaxSplits('\n', 2));
    std::erase_if(lines.back(), [](char digit) { return !absl::ascii_isxdigit(digit); });
    return absl::HexStringToBytes(lines.back());
  }
  return "";
}

// After the pixels, as some writers put these chunks last.
int PngOrientation(png_structp png, png_infop info, const PngSource& source) {
  try {
    png_read_end(png, info);
  } catch (const PngReadError&) {
    // The pixels are whole, and that is enough.
  }
  png_bytep exif = nullptr;
  png_uint_32 size = 0;
  if (png_get_eXIf_1(png, info, &size, &exif)) return ExifOrientation(ViewOfBytes(exif, size));
  return source.orientation != 1 ? source.orientation : ExifOrientation(ExifInText(png, info));
}

absl::string_view PngProfile(png_structp png, png_infop info) {
  png_charp name = nullptr;
  png_bytep bytes = nullptr;
  png_uint_32 size = 0;
  int compression = 0;
  png_get_iCCP(png, info, &name, &compression, &bytes, &size);
  return ViewOfBytes(bytes, size);
}

// Spreads out the passes of an interlaced file itself, so as never to hold the whole in 16 bits.
template <typename Pixel>
void ReadPngRows(png_structp png, png_infop info, const SrgbConverter<Pixel>& converter,
                 Picture& picture) {
  const bool interlaced = png_get_interlace_type(png, info) != PNG_INTERLACE_NONE;
  png_read_update_info(png, info);
  if (png_get_rowbytes(png, info) != picture.width * sizeof(Pixel))
    throw PngReadError("its rows have an unexpected size");
  std::vector<Pixel> row(picture.width);
  std::vector<glm::u8vec4> srgb(picture.width);
  for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); ++pass) {
    glm::ivec2 first(0);
    glm::ivec2 step(1);
    if (interlaced) {
      first = {PNG_PASS_START_COL(pass), PNG_PASS_START_ROW(pass)};
      step = {PNG_PASS_COL_OFFSET(pass), PNG_PASS_ROW_OFFSET(pass)};
    }
    const int count = (picture.width - first.x + step.x - 1) / step.x;
    for (int y = first.y; y < picture.height && count > 0; y += step.y) {
      png_read_row(png, reinterpret_cast<png_bytep>(row.data()), nullptr);
      converter.Convert(std::span(row).first(count), srgb.data());
      const std::span<glm::u8vec4> out = picture.Row(y);
      for (int i = 0; i < count; ++i) out[first.x + i * step.x] = srgb[i];
    }
  }
}

// Some releases of libpng's simplified reader, Debian 12's among them, misplace the rows of an
// interlaced 16-bit file. Planets that were drawn through it keep their look.
void ReadPngSimplified(absl::string_view file, Picture& picture) {
  png_image image{.version = PNG_IMAGE_VERSION};
  const absl::Cleanup cleanup = [&] { png_image_free(&image); };
  if (!png_image_begin_read_from_memory(&image, file.data(), file.size()))
    throw PngReadError(image.message);
  image.format = PNG_FORMAT_RGBA;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  if (!png_image_finish_read(&image, nullptr, picture.pixels.data(), 0, nullptr))
    throw PngReadError(image.message);
}

}  // namespace

absl::StatusOr<Decoded> DecodePng(absl::string_view file, const DecodeOptions& options) try {
  // libpng inflates each text chunk that it keeps, to as much as 8 MB.
  constexpr int kMostTextChunks = 12;
  png_structp png = png_create_read_struct(
      PNG_LIBPNG_VER_STRING, nullptr,
      [](png_structp, png_const_charp message) { throw PngReadError(message); },
      [](png_structp, png_const_charp) {});
  png_infop info = png_create_info_struct(png);
  const absl::Cleanup cleanup = [&] { png_destroy_read_struct(&png, &info, nullptr); };
  if (info == nullptr) throw std::bad_alloc();
  PngSource source{file, options.stop};
  png_set_read_fn(png, &source, ReadPngBytes);
  png_set_read_user_chunk_fn(png, nullptr, ReadUnknownChunk);
  png_set_chunk_cache_max(png, kMostTextChunks);
  png_read_info(png, info);
  ASSIGN_OR_RETURN(Decoded decoded, AllocatePicture(png_get_image_width(png, info),
                                                    png_get_image_height(png, info), options.stop));
  if (!options.use_metadata && png_get_bit_depth(png, info) == 16 &&
      png_get_interlace_type(png, info) != PNG_INTERLACE_NONE) {
    ReadPngSimplified(file, decoded.stored);
    return decoded;
  }

  const absl::string_view profile = options.use_metadata ? PngProfile(png, info) : "";
  const ColorModel model =
      png_get_color_type(png, info) & PNG_COLOR_MASK_COLOR ? ColorModel::kRgb : ColorModel::kGrey;
  png_set_expand(png);
  png_set_gray_to_rgb(png);
  png_set_add_alpha(png, 0xFFFF, PNG_FILLER_AFTER);
  // A profile overrides gAMA. A file with neither is sRGB, as editors save it.
  if (profile.empty()) png_set_alpha_mode_fixed(png, PNG_ALPHA_PNG, PNG_DEFAULT_sRGB);
  if (png_get_bit_depth(png, info) == 16 && !profile.empty()) {
    if (std::endian::native == std::endian::little) png_set_swap(png);
    ReadPngRows(png, info, SrgbConverter<glm::u16vec4>(model, profile), decoded.stored);
  } else {
    png_set_scale_16(png);
    ReadPngRows(png, info, SrgbConverter<glm::u8vec4>(model, profile), decoded.stored);
  }
  if (options.use_metadata) decoded.orientation = PngOrientation(png, info, source);
  return decoded;
} catch (const PngReadError& error) {
  return Invalid("is a damaged PNG: ", OneLine(error.what()));
}

}  // namespace gasworks
