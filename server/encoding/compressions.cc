#include "server/encoding/compressions.h"

#include <stb_dxt.h>

#include "server/recipe/table.h"

namespace gasworks {
namespace {

// BC1, or with alpha BC3.
template <bool kAlpha>
std::array<uint8_t, 16> CompressDxt(const PixelBlock& pixels) {
  std::array<uint8_t, 16> block{};
  stb_compress_dxt_block(block.data(), pixels.data(), kAlpha, STB_DXT_HIGHQUAL);
  return block;
}

// BC4 has one channel. BC5 is a BC4 block of red and then one of green.
template <int kChannels>
std::array<uint8_t, 16> CompressChannels(const PixelBlock& pixels) {
  std::array<uint8_t, 16> block{};
  for (int channel = 0; channel < kChannels; ++channel) {
    std::array<uint8_t, 16> values{};
    for (int i = 0; i < 16; ++i) values[i] = pixels[4 * i + channel];
    stb_compress_bc4_block(&block[8 * channel], values.data());
  }
  return block;
}

}  // namespace

const std::vector<CompressionInfo>& AllCompressions() {
  using Output = v1::Output;
  constexpr uint32_t kAlpha = KtxFormat::kAlphaChannel;
  static const std::vector<CompressionInfo> kCompressions = {
      {Output::BC1, 3, 8, CompressDxt<false>, {131, 132, 128, {0}}, "DXT1"},
      {Output::BC3, 4, 16, CompressDxt<true>, {137, 138, 130, {kAlpha, 0}}, "DXT5"},
      {Output::BC4, 1, 8, CompressChannels<1>, {139, 0, 131, {0}}, "ATI1"},
      {Output::BC5, 2, 16, CompressChannels<2>, {141, 0, 132, {0, 1}}, "ATI2"},
      {Output::BC7, 4, 16, CompressBc7, {145, 146, 134, {0}}, "DX10", 98, 99},
      {Output::DXT5NM, 4, 16, CompressDxt<true>, {137, 0, 130, {kAlpha, 0}}, "DXT5"},
  };
  return kCompressions;
}

const CompressionInfo& InfoOf(v1::Output::Compression compression) {
  return RowOf(AllCompressions(), &CompressionInfo::compression, compression);
}

}  // namespace gasworks
