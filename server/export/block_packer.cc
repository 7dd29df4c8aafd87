#include "server/export/block_packer.h"

#include <algorithm>
#include <cstring>

#include "server/export/compressions.h"
#include "server/export/encoder.h"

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

std::string BlockPacker::Pack(Rows rows) {
  std::vector<uint8_t> moved;
  if (image_.red_in_alpha) rows = moved = WithRedInAlpha(image_.raster, rows);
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
  const CompressionInfo& compression = InfoOf(image_.compression);
  const int last_row = static_cast<int>(waiting_.size() / 4 / size_.x) - 1;
  for (int left = 0; left < size_.x; left += 4) {
    PixelBlock pixels{};
    for (int i = 0; i < 16; ++i) {
      const size_t from = std::min(i / 4, last_row) * size_.x + std::min(left + i % 4, size_.x - 1);
      std::memcpy(&pixels[4 * i], &waiting_[4 * from], 4);
    }
    bytes.append(reinterpret_cast<const char*>(compression.compress(pixels).data()),
                 compression.block_bytes);
  }
}

}  // namespace gasworks
