#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "gasworks/v1/output.pb.h"
#include "server/encoding/bc7.h"

namespace gasworks {

// The side of the blocks of every compression.
inline constexpr int kBlockSide = 4;

// How a KTX2 file names a pixel format, in the Khronos Data Format Specification's numbers.
struct KtxFormat {
  static constexpr uint32_t kAlphaChannel = 15;

  uint32_t vulkan_linear;
  uint32_t vulkan_srgb;
  uint32_t color_model;
  std::vector<uint32_t> channels;  // In the order stored, each with an equal share of the bits.
};

// All that differs between block compressions.
struct CompressionInfo {
  v1::Output::Compression compression;
  int channels;
  int block_bytes;
  // Fills the first `block_bytes`.
  std::array<uint8_t, 16> (*compress)(const PixelBlock& pixels);
  KtxFormat ktx;
  // Its FourCC in a DDS. "DX10" defers to the DXGI formats, which fewer loaders know.
  const char* four_cc;
  uint32_t dxgi_linear = 0;
  uint32_t dxgi_srgb = 0;
};

// Without NONE and AUTO.
const std::vector<CompressionInfo>& AllCompressions();
const CompressionInfo& InfoOf(v1::Output::Compression compression);

}  // namespace gasworks
