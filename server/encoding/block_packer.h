#pragma once

#include <glm/vec2.hpp>
#include <string>

#include "server/encoding/image.h"
#include "server/encoding/row_bands.h"

namespace gasworks {

// The bytes of one 4 x 4 block, or of one pixel if the image is not compressed.
int BlockBytes(const Image& image);

// Packs the rows of one mipmap level as a GPU reads them: blocks, from 8-bit rows, or pixels of one
// or four channels.
class BlockPacker {
 public:
  BlockPacker(const Image& image, glm::ivec2 size);

  // Returns the bytes that these rows complete.
  std::string Pack(Rows rows);

 private:
  std::string PackBlockRow(Rows rows) const;

  Image image_;
  int width_;
  RowBands bands_;
};

}  // namespace gasworks
