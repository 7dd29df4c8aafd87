#include "server/encoding/block_packer.h"

#include <algorithm>
#include <cstring>
#include <vector>

#include "server/encoding/compressions.h"
#include "server/encoding/encoder.h"

namespace gasworks {
namespace {

std::string Uncompressed(const Image& image, Rows rows) {
  const size_t size = BlockBytes(image);
  const size_t pixel = image.raster.PixelBytes();
  std::string bytes(rows.size() / pixel * size, '\0');
  for (size_t i = 0; i < rows.size() / pixel; ++i) {
    std::memcpy(&bytes[i * size], &rows[i * pixel], size);
    if (image.bgra) std::swap(bytes[i * size], bytes[i * size + 2]);
  }
  return bytes;
}

}  // namespace

int BlockBytes(const Image& image) {
  if (image.compression != v1::Output::NONE) return InfoOf(image.compression).block_bytes;
  return (image.raster.channels == 1 ? 1 : 4) * image.raster.bits / 8;
}

BlockPacker::BlockPacker(const Image& image, glm::ivec2 size)
    : image_(image),
      width_(size.x),
      bands_(image.raster.PixelBytes() * size.x, size.y, kBlockSide) {}

std::string BlockPacker::Pack(Rows rows) {
  return bands_.Add(rows, [this](Rows band, size_t /*number*/) {
    std::vector<uint8_t> moved;
    if (image_.red_in_alpha) band = moved = WithRedInAlpha(image_.raster, band);
    return image_.compression == v1::Output::NONE ? Uncompressed(image_, band) : PackBlockRow(band);
  });
}

// A block that hangs over the edge repeats the last pixels.
std::string BlockPacker::PackBlockRow(Rows rows) const {
  const CompressionInfo& compression = InfoOf(image_.compression);
  const int last_row = static_cast<int>(rows.size() / 4 / width_) - 1;
  std::string bytes;
  for (int left = 0; left < width_; left += 4) {
    PixelBlock pixels{};
    for (int i = 0; i < 16; ++i) {
      const size_t from = std::min(i / 4, last_row) * width_ + std::min(left + i % 4, width_ - 1);
      std::memcpy(&pixels[4 * i], &rows[4 * from], 4);
    }
    bytes.append(reinterpret_cast<const char*>(compression.compress(pixels).data()),
                 compression.block_bytes);
  }
  return bytes;
}

}  // namespace gasworks
