#pragma once

#include <glm/vec2.hpp>
#include <string>
#include <vector>

#include "server/export/plan.h"

namespace gasworks {

// The bytes of one 4 x 4 block, or of one pixel if the image is not compressed.
int BlockBytes(const Image& image);

// Packs the 8-bit rows of one mipmap level as a GPU reads them. Uncompressed, that is R or RGBA,
// but BGRA in a DDS.
class BlockPacker {
 public:
  BlockPacker(const Image& image, glm::ivec2 size) : image_(image), size_(size) {}

  // Returns the bytes that these rows complete.
  std::string Pack(Rows rows);

 private:
  void PackBlockRow(std::string& bytes) const;

  Image image_;
  glm::ivec2 size_;
  int rows_taken_ = 0;
  std::vector<uint8_t> waiting_;  // Up to four rows.
};

}  // namespace gasworks
