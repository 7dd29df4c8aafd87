#include "server/export/block_packer.h"

#include <stb_dxt.h>

#include <algorithm>
#include <cstring>

#include "server/export/bc7.h"

namespace gasworks {
namespace {

std::array<uint8_t, 16> Compress(v1::Output::Compression compression, const PixelBlock& pixels) {
  if (compression == v1::Output::BC7) return CompressBc7(pixels);
  std::array<uint8_t, 16> block{};
  if (compression == v1::Output::BC1) {
    stb_compress_dxt_block(block.data(), pixels.data(), 0, STB_DXT_HIGHQUAL);
    return block;
  }
  // BC5 is a BC4 block of red and then one of green.
  for (int channel = 0; channel < (compression == v1::Output::BC5 ? 2 : 1); ++channel) {
    std::array<uint8_t, 16> values{};
    for (int i = 0; i < 16; ++i) values[i] = pixels[4 * i + channel];
    stb_compress_bc4_block(&block[8 * channel], values.data());
  }
  return block;
}

std::string Uncompressed(const Image& image, Rows rows) {
  const size_t size = BlockBytes(image);
  std::string bytes(rows.size() / 4 * size, '\0');
  for (size_t i = 0; i < rows.size() / 4; ++i) {
    std::memcpy(&bytes[i * size], &rows[4 * i], size);
    if (size == 4 && image.format == v1::Output::DDS) std::swap(bytes[4 * i], bytes[4 * i + 2]);
  }
  return bytes;
}

}  // namespace

int BlockBytes(const Image& image) {
  if (image.compression == v1::Output::NONE) return image.raster.channels == 1 ? 1 : 4;
  return image.compression == v1::Output::BC1 || image.compression == v1::Output::BC4 ? 8 : 16;
}

std::string BlockPacker::Pack(Rows rows) {
  if (image_.compression == v1::Output::NONE) return Uncompressed(image_, rows);
  const ptrdiff_t row_bytes = ptrdiff_t{4} * size_.x;
  std::string bytes;
  for (; !rows.empty(); rows = rows.subspan(row_bytes)) {
    waiting_.insert(waiting_.end(), rows.begin(), rows.begin() + row_bytes);
    if (++rows_taken_ % 4 == 0 || rows_taken_ == size_.y) {
      PackBlockRow(bytes);
      waiting_.clear();
    }
  }
  return bytes;
}

// A block that hangs over the edge repeats the last pixels.
void BlockPacker::PackBlockRow(std::string& bytes) const {
  const int last_row = static_cast<int>(waiting_.size() / 4 / size_.x) - 1;
  for (int left = 0; left < size_.x; left += 4) {
    PixelBlock pixels{};
    for (int i = 0; i < 16; ++i) {
      const size_t from = std::min(i / 4, last_row) * size_.x + std::min(left + i % 4, size_.x - 1);
      std::memcpy(&pixels[4 * i], &waiting_[4 * from], 4);
    }
    bytes.append(reinterpret_cast<const char*>(Compress(image_.compression, pixels).data()),
                 BlockBytes(image_));
  }
}

}  // namespace gasworks
