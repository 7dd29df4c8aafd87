#include "server/encoding/containers.h"

#include <algorithm>
#include <utility>

#include "server/encoding/block_packer.h"
#include "server/encoding/compressions.h"

namespace gasworks {
namespace {

using namespace std::string_literals;

std::string Long(uint64_t value) { return Words({value & UINT32_MAX, value >> 32}); }

// DDS_PIXELFORMAT, and the DX10 header if there is no older name for the format. The older names
// say nothing of sRGB, but more loaders know them.
std::pair<std::string, std::string> DdsFormat(const Image& image) {
  constexpr uint32_t kSize = 32, kAlpha = 0x1, kFourCc = 0x4, kRgb = 0x40, kLuminance = 0x20000;
  constexpr uint32_t kDxgiRgba16 = 11, kTexture2D = 3, kCube = 4;
  const auto named = [&](const char* code, uint32_t dxgi) {
    return std::pair(
        Words({kSize, kFourCc}) + code + Words({0, 0, 0, 0, 0}),
        dxgi == 0 ? "" : Words({dxgi, kTexture2D, image.faces == 6 ? kCube : 0, 1, 0}));
  };
  const Raster& raster = image.raster;
  if (image.compression != v1::Output::NONE) {
    const CompressionInfo& blocks = InfoOf(image.compression);
    return named(blocks.four_cc, raster.IsSrgb() ? blocks.dxgi_srgb : blocks.dxgi_linear);
  }
  const uint32_t bits = raster.bits;
  if (raster.channels == 1)
    return {Words({kSize, kLuminance, 0, bits, (1U << bits) - 1, 0, 0, 0}), ""};
  if (bits == 16) return named("DX10", kDxgiRgba16);
  const uint32_t red = image.bgra ? 0xFF0000 : 0xFF;
  return {Words({kSize, kRgb | kAlpha, 0, 32, red, 0xFF00, red ^ 0xFF00FF, 0xFF000000}), ""};
}

KtxFormat KtxFormatOf(const Image& image) {
  if (image.compression != v1::Output::NONE) return InfoOf(image.compression).ktx;
  if (image.raster.channels == 1) return {9, 0, 1, {0}};
  return {37, 43, 1, {0, 1, 2, KtxFormat::kAlphaChannel}};
}

// The basic block of the Khronos Data Format Specification 1.3, after its total size.
std::string DataFormatDescriptor(const Image& image) {
  constexpr uint32_t kVersion = 2, kBt709 = 1, kLinear = 1, kSrgb = 2, kLinearSample = 0x10;
  const KtxFormat format = KtxFormatOf(image);
  const bool srgb = image.raster.IsSrgb();
  const bool blocks = image.compression != v1::Output::NONE;
  const uint64_t bytes = BlockBytes(image);
  const uint64_t size = 24 + 16 * format.channels.size();
  std::string descriptor = Words({4 + size, 0, kVersion | size << 16,
                                  format.color_model | kBt709 << 8 | (srgb ? kSrgb : kLinear) << 16,
                                  blocks ? 0x0303U : 0, bytes, 0});
  const uint64_t bits = 8 * bytes / format.channels.size();
  for (size_t i = 0; i < format.channels.size(); ++i) {
    const uint32_t channel =
        format.channels[i] |
        (srgb && format.channels[i] == KtxFormat::kAlphaChannel ? kLinearSample : 0);
    descriptor +=
        Words({i * bits | (bits - 1) << 16 | channel << 24, 0, 0, blocks ? UINT32_MAX : 255});
  }
  return descriptor;
}

std::string KeyValue(const std::string& key, const std::string& value) {
  std::string entry = Words({key.size() + value.size() + 2}) + key + '\0' + value + '\0';
  entry.resize(AlignedUp(entry.size(), 4));
  return entry;
}

}  // namespace

std::string Words(std::initializer_list<uint64_t> words) {
  std::string bytes;
  for (const uint64_t word : words) {
    for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
  }
  return bytes;
}

std::string DdsHeader(const Image& image, size_t levels) {
  constexpr uint32_t kSize = 124, kRequiredFields = 0x1007, kPitch = 0x8, kMipmapCount = 0x20000,
                     kLinearSize = 0x80000;
  constexpr uint32_t kComplex = 0x8, kTexture = 0x1000, kMipmap = 0x400000, kAllCubeFaces = 0xFE00;
  const uint64_t width = image.raster.width;
  const uint64_t height = image.raster.height;
  const bool blocks = image.compression != v1::Output::NONE;
  const bool cube = image.faces == 6;
  const auto [format, extension] = DdsFormat(image);
  return "DDS " +
         Words({kSize, kRequiredFields | kMipmapCount | (blocks ? kLinearSize : kPitch), height,
                width, (blocks ? (width + 3) / 4 * ((height + 3) / 4) : width) * BlockBytes(image),
                0, levels}) +
         std::string(44, '\0') + format +
         Words({kTexture | (levels > 1 ? kMipmap | kComplex : 0) | (cube ? kComplex : 0),
                cube ? kAllCubeFaces : 0, 0, 0, 0}) +
         extension;
}

uint64_t Ktx2Alignment(const Image& image) { return std::max(BlockBytes(image), 4); }

std::string Ktx2Header(const Image& image, const std::vector<uint64_t>& level_bytes) {
  const KtxFormat format = KtxFormatOf(image);
  const std::string descriptor = DataFormatDescriptor(image);
  const std::string keys = KeyValue("KTXorientation", image.bottom_up ? "ru" : "rd") +
                           KeyValue("KTXwriter", "Gasworks " GASWORKS_VERSION);
  const uint64_t descriptor_offset = 80 + 24 * level_bytes.size();
  const uint64_t keys_offset = descriptor_offset + descriptor.size();

  std::string index;
  uint64_t offset = keys_offset + keys.size();
  for (auto size = level_bytes.rbegin(); size != level_bytes.rend(); offset += *size++) {
    offset = AlignedUp(offset, Ktx2Alignment(image));
    index.insert(0, Long(offset) + Long(*size) + Long(*size));
  }
  const Raster& raster = image.raster;
  return "\xABKTX 20\xBB\r\n\x1A\n"s +
         Words({raster.IsSrgb() ? format.vulkan_srgb : format.vulkan_linear, 1,
                static_cast<uint64_t>(raster.width), static_cast<uint64_t>(raster.height), 0, 0,
                static_cast<uint64_t>(image.faces), level_bytes.size(), 0}) +
         Words({descriptor_offset, descriptor.size(), keys_offset, keys.size()}) + Long(0) +
         Long(0) + index + descriptor + keys;
}

}  // namespace gasworks
