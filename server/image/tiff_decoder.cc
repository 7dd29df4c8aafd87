#include <tiffio.h>

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <glm/common.hpp>
#include <glm/gtc/packing.hpp>
#include <memory>
#include <string>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "proto/support/status.h"
#include "proto/support/text.h"
#include "server/image/decoders.h"
#include "server/image/srgb_converter.h"

namespace gasworks {
namespace {

// The most that a strip or tile, or any one of libtiff's own buffers, may take.
constexpr int64_t kMostTiffBlockBytes = int64_t{256} << 20;

// A file in memory, open in libtiff.
class TiffFile {
 public:
  TiffFile(absl::string_view bytes, const std::stop_token& stop) : bytes_(bytes), stop_(stop) {
    const std::unique_ptr<TIFFOpenOptions, void (*)(TIFFOpenOptions*)> options(
        TIFFOpenOptionsAlloc(), TIFFOpenOptionsFree);
    TIFFOpenOptionsSetMaxSingleMemAlloc(options.get(), kMostTiffBlockBytes);
    TIFFOpenOptionsSetErrorHandlerExtR(options.get(), KeepFirstMessage, &error_);
    TIFFOpenOptionsSetWarningHandlerExtR(options.get(), KeepFirstMessage, nullptr);
    tiff_.reset(TIFFClientOpenExt(
        "TIFF", "rm", this, Read, [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; }, Seek,
        [](thandle_t) { return 0; }, [](thandle_t file) { return toff_t{Of(file).bytes_.size()}; },
        nullptr, nullptr, options.get()));
  }

  // Null if it would not open.
  TIFF* Get() const { return tiff_.get(); }

  template <typename Value>
  Value Tag(uint32_t tag) const {
    Value value{};
    TIFFGetFieldDefaulted(Get(), tag, &value);
    return value;
  }

  absl::Status Failure() const {
    return Invalid("is a damaged or unsupported TIFF: ",
                   ended_ ? "the file ends too soon" : OneLine(error_));
  }

 private:
  static TiffFile& Of(thandle_t file) { return *static_cast<TiffFile*>(file); }

  static tmsize_t Read(thandle_t handle, void* buffer, tmsize_t size) {
    TiffFile& file = Of(handle);
    size_t count = 0;
    if (file.position_ < file.bytes_.size() && !file.stop_.stop_requested())
      count = file.bytes_.copy(static_cast<char*>(buffer), size, file.position_);
    file.position_ += count;
    file.ended_ = static_cast<tmsize_t>(count) < size;
    return static_cast<tmsize_t>(count);
  }

  static toff_t Seek(thandle_t handle, toff_t offset, int origin) {
    TiffFile& file = Of(handle);
    if (origin == SEEK_CUR) offset += file.position_;
    if (origin == SEEK_END) offset += file.bytes_.size();
    return file.position_ = offset;
  }

  static int KeepFirstMessage(TIFF* /*tiff*/, void* kept, const char* /*module*/,
                              const char* format, va_list arguments) {
    auto* first = static_cast<std::string*>(kept);
    if (first != nullptr && first->empty()) {
      std::array<char, 200> text{};
      static_cast<void>(std::vsnprintf(text.data(), text.size(), format, arguments));
      *first = text.data();
    }
    return 1;  // Handled, so libtiff prints nothing.
  }

  const absl::string_view bytes_;
  const std::stop_token& stop_;
  toff_t position_ = 0;
  bool ended_ = false;
  std::string error_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

template <typename Number>
Number Unaligned(const char* bytes) {
  Number number{};
  std::memcpy(&number, bytes, sizeof(number));
  return number;
}

constexpr uint32_t kWhiteSample = 65535;
// Floats stop here, and a picture that mostly does is on some other scale than 0 to 1.
constexpr uint32_t kBrightestSample = 4 * kWhiteSample;

uint32_t FromUnitRange(double value) {
  return value > 0 ? std::lround(std::min<double>(kWhiteSample * value, kBrightestSample)) : 0;
}

struct TiffSampleType {
  int format;
  int bits;
  uint32_t (*read)(const char* bytes);
};

constexpr TiffSampleType kTiffSampleTypes[] = {
    {SAMPLEFORMAT_UINT, 8, [](const char* at) -> uint32_t { return Unaligned<uint8_t>(at) * 257; }},
    {SAMPLEFORMAT_UINT, 16, [](const char* at) -> uint32_t { return Unaligned<uint16_t>(at); }},
    {SAMPLEFORMAT_UINT, 32, [](const char* at) { return Unaligned<uint32_t>(at) >> 16; }},
    {SAMPLEFORMAT_IEEEFP, 16,
     [](const char* at) { return FromUnitRange(glm::unpackHalf1x16(Unaligned<uint16_t>(at))); }},
    {SAMPLEFORMAT_IEEEFP, 32, [](const char* at) { return FromUnitRange(Unaligned<float>(at)); }},
    {SAMPLEFORMAT_IEEEFP, 64, [](const char* at) { return FromUnitRange(Unaligned<double>(at)); }},
};

// What a pixel's samples mean.
struct TiffSamples {
  const TiffSampleType* type = nullptr;  // Null for the kinds that are left to libtiff.
  ColorModel model = ColorModel::kRgb;
  int colors = 3;
  int count = 0;
  int extra = EXTRASAMPLE_UNSPECIFIED;  // The one after the colours.
  absl::string_view profile;
};

TiffSamples SamplesOf(const TiffFile& file) {
  TiffSamples samples{.count = file.Tag<uint16_t>(TIFFTAG_SAMPLESPERPIXEL)};
  uint32_t size = 0;
  void* profile = nullptr;
  if (TIFFGetField(file.Get(), TIFFTAG_ICCPROFILE, &size, &profile))
    samples.profile = ViewOfBytes(profile, size);

  const int photometric = file.Tag<uint16_t>(TIFFTAG_PHOTOMETRIC);
  if (photometric == PHOTOMETRIC_MINISBLACK || photometric == PHOTOMETRIC_MINISWHITE) {
    samples.model = ColorModel::kGrey;
    samples.colors = 1;
    if (photometric == PHOTOMETRIC_MINISWHITE) return samples;
  } else if (photometric == PHOTOMETRIC_SEPARATED) {
    samples.model = ColorModel::kCmyk;
    samples.colors = 4;
  } else if (photometric != PHOTOMETRIC_RGB) {
    return samples;
  }
  uint16_t extras = 0;
  uint16_t* kinds = nullptr;
  TIFFGetField(file.Get(), TIFFTAG_EXTRASAMPLES, &extras, &kinds);
  if (extras > 0 && samples.count > samples.colors) samples.extra = kinds[0];
  for (const TiffSampleType& type : kTiffSampleTypes) {
    if (samples.count >= samples.colors && type.bits == file.Tag<uint16_t>(TIFFTAG_BITSPERSAMPLE) &&
        type.format == file.Tag<uint16_t>(TIFFTAG_SAMPLEFORMAT)) {
      samples.type = &type;
    }
  }
  return samples;
}

// The pieces in which pixels are read: tiles, strips, or where libtiff allows it, single rows.
struct TiffBlocks {
  enum { kTiles, kStrips, kRows } kind = kRows;
  int planes = 1;
  glm::ivec2 size{};
  int64_t plane_bytes = 0;
};

absl::StatusOr<TiffBlocks> BlocksOf(const TiffFile& file, const TiffSamples& samples,
                                    const Picture& picture) {
  constexpr int kMostSamples = 8;
  constexpr int64_t kUsualLargestTile = 1024;
  if (samples.count > kMostSamples)
    return Invalid("has ", samples.count, " channels; the limit is ", kMostSamples);
  TiffBlocks blocks{.size = {picture.width, 1}, .plane_bytes = TIFFScanlineSize(file.Get())};
  if (file.Tag<uint16_t>(TIFFTAG_PLANARCONFIG) == PLANARCONFIG_SEPARATE)
    blocks.planes = samples.count;
  if (TIFFIsTiled(file.Get())) {
    const auto width = file.Tag<uint32_t>(TIFFTAG_TILEWIDTH);
    const auto height = file.Tag<uint32_t>(TIFFTAG_TILELENGTH);
    // The part of a tile that overhangs the picture is decoded too.
    if (width > picture.width + kUsualLargestTile || height > picture.height + kUsualLargestTile)
      return Invalid("has tiles of ", width, " x ", height, " pixels, far larger than itself");
    blocks = {TiffBlocks::kTiles, blocks.planes, {width, height}, TIFFTileSize(file.Get())};
  } else if (blocks.planes > 1 || samples.type == nullptr) {
    const auto rows = std::min<uint32_t>(file.Tag<uint32_t>(TIFFTAG_ROWSPERSTRIP), picture.height);
    blocks = {TiffBlocks::kStrips, blocks.planes, {picture.width, rows}, TIFFStripSize(file.Get())};
  }
  if (blocks.plane_bytes <= 0 || blocks.size.x <= 0 || blocks.size.y <= 0) return file.Failure();
  if (blocks.plane_bytes > kMostTiffBlockBytes / blocks.planes) {
    return Invalid("has strips or tiles of more than ", kMostTiffBlockBytes >> 20,
                   " MiB; save it with smaller ones, or as a PNG");
  }
  return blocks;
}

bool ReadTiffBlock(TIFF* tiff, const TiffBlocks& blocks, glm::ivec2 corner, char* bytes) {
  for (int plane = 0; plane < blocks.planes; ++plane, bytes += blocks.plane_bytes) {
    tmsize_t result = 0;
    if (blocks.kind == TiffBlocks::kTiles) {
      result = TIFFReadTile(tiff, bytes, corner.x, corner.y, 0, plane);
    } else if (blocks.kind == TiffBlocks::kStrips) {
      result = TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, corner.y, plane), bytes, -1);
    } else {
      result = TIFFReadScanline(tiff, bytes, corner.y, 0);
    }
    if (result < 0) return false;
  }
  return true;
}

// Fills `colors` and `alphas` from a row of a block. Steps are in bytes. Returns how many
// pixels are far brighter than white.
int64_t UnpackTiffRow(const TiffSamples& samples, const char* pixel, int64_t pixel_step,
                      int64_t sample_step, std::span<glm::u16vec4> colors, uint8_t* alphas) {
  constexpr uint32_t kOpaque = kWhiteSample;
  int64_t too_bright = 0;
  for (glm::u16vec4& color : colors) {
    const auto sample = [&](int i) -> uint32_t {
      return std::min(samples.type->read(pixel + i * sample_step), kWhiteSample);
    };
    too_bright += samples.type->read(pixel) == kBrightestSample ? 1 : 0;
    const uint32_t alpha =
        samples.extra == EXTRASAMPLE_UNSPECIFIED ? kOpaque : sample(samples.colors);
    for (int i = 0; i < 4; ++i) {
      color[i] = i < samples.colors ? sample(i) : color[0];
      if (samples.extra == EXTRASAMPLE_ASSOCALPHA && i < samples.colors && alpha > 0)
        color[i] = std::min(color[i] * kOpaque / alpha, kOpaque);
    }
    *alphas++ = alpha >> 8;
    pixel += pixel_step;
  }
  return too_bright;
}

// Grey, RGB and CMYK. libtiff's own reader would multiply colour by alpha, drop all but 8 bits
// before the profile is applied, and turn inks to RGB without it.
absl::Status ReadTiffSamples(const TiffFile& file, const TiffSamples& samples,
                             const TiffBlocks& blocks, const std::stop_token& stop,
                             Picture& picture) {
  const int64_t sample_bytes = samples.type->bits / 8;
  const int64_t pixel_step = sample_bytes * samples.count / blocks.planes;
  const int64_t sample_step = blocks.planes > 1 ? blocks.plane_bytes : sample_bytes;
  if (blocks.plane_bytes != pixel_step * blocks.size.x * blocks.size.y)
    return Invalid("is a damaged TIFF: its strips or tiles have the wrong size");
  const SrgbConverter<glm::u16vec4> converter(samples.model, samples.profile);
  std::string block(blocks.plane_bytes * blocks.planes, '\0');
  std::vector<glm::u16vec4> colors(blocks.size.x);
  std::vector<uint8_t> alphas(blocks.size.x);
  int64_t too_bright = 0;
  for (int top = 0; top < picture.height; top += blocks.size.y) {
    for (int left = 0; left < picture.width; left += blocks.size.x) {
      if (!ReadTiffBlock(file.Get(), blocks, {left, top}, block.data())) return file.Failure();
      const glm::ivec2 size =
          glm::min(blocks.size, glm::ivec2(picture.width - left, picture.height - top));
      const std::span<glm::u16vec4> row = std::span(colors).first(size.x);
      for (int y = 0; y < size.y; ++y) {
        if (stop.stop_requested()) return absl::OkStatus();
        too_bright += UnpackTiffRow(samples, &block[y * pixel_step * blocks.size.x], pixel_step,
                                    sample_step, row, alphas.data());
        glm::u8vec4* out = &picture.Row(top + y)[left];
        converter.Convert(row, out);
        for (int x = 0; x < size.x; ++x) out[x].a = alphas[x];
      }
    }
  }
  if (4 * too_bright > std::ssize(picture.pixels))
    return Invalid("has floating-point values far above 1, which is white; scale them to 0 to 1");
  return absl::OkStatus();
}

// Palettes, YCbCr, Lab, and fewer than 8 bits.
absl::Status ReadTiffAsRgba(const TiffFile& file, const TiffSamples& samples,
                            const std::stop_token& stop, Picture& picture) {
  std::array<char, 1024> why{};
  TIFFRGBAImage reader{};
  if (!TIFFRGBAImageBegin(&reader, file.Get(), /*stop on error*/ 1, why.data()))
    return Invalid("is an unsupported kind of TIFF: ", OneLine(why.data()),
                   "; save it as RGB with 8 or 16 bits per channel");
  const absl::Cleanup cleanup = [&] { TIFFRGBAImageEnd(&reader); };
  // It can mirror a picture but not turn one, so it is asked for neither.
  reader.req_orientation = reader.orientation = ORIENTATION_TOPLEFT;
  auto* words = reinterpret_cast<uint32_t*>(picture.pixels.data());
  if (!TIFFRGBAImageGet(&reader, words, picture.width, picture.height)) return file.Failure();
  const SrgbConverter<glm::u8vec4> converter(
      samples.model == ColorModel::kGrey ? ColorModel::kGrey : ColorModel::kRgb, samples.profile);
  for (int y = 0; y < picture.height && !stop.stop_requested(); ++y) {
    for (glm::u8vec4& pixel : picture.Row(y)) {
      const auto word = Unaligned<uint32_t>(reinterpret_cast<const char*>(&pixel));
      pixel = {TIFFGetR(word), TIFFGetG(word), TIFFGetB(word), TIFFGetA(word)};
    }
    converter.Convert(picture.Row(y), picture.Row(y).data());
  }
  return absl::OkStatus();
}

}  // namespace

// Of several pages, the first.
absl::StatusOr<Decoded> DecodeTiff(absl::string_view bytes, const DecodeOptions& options) {
  TiffFile file(bytes, options.stop);
  if (file.Get() == nullptr) return file.Failure();
  ASSIGN_OR_RETURN(Decoded decoded,
                   AllocatePicture(file.Tag<uint32_t>(TIFFTAG_IMAGEWIDTH),
                                   file.Tag<uint32_t>(TIFFTAG_IMAGELENGTH), options.stop));
  decoded.orientation = file.Tag<uint16_t>(TIFFTAG_ORIENTATION);
  const TiffSamples samples = SamplesOf(file);
  ASSIGN_OR_RETURN(const TiffBlocks blocks, BlocksOf(file, samples, decoded.stored));
  RETURN_IF_ERROR(samples.type != nullptr
                      ? ReadTiffSamples(file, samples, blocks, options.stop, decoded.stored)
                      : ReadTiffAsRgba(file, samples, options.stop, decoded.stored));
  return decoded;
}

}  // namespace gasworks
