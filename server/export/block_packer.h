#pragma once

#include <glm/vec2.hpp>
#include <string>
#include <vector>

#include "server/export/image.h"

namespace gasworks {

// The bytes of one 4 x 4 block, or of one pixel if the image is not compressed.
int BlockBytes(const Image& image);

// Packs the rows of one mipmap level as a GPU reads them: blocks, from 8-bit rows, or pixels of one
// or four channels.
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
