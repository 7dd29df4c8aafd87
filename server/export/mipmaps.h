#pragma once

#include <functional>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "server/export/raster.h"

namespace gasworks {

// Largest first, down to 1 x 1.
std::vector<glm::ivec2> MipmapSizes(const Raster& raster);

// Makes all the smaller levels of an 8- or 16-bit raster as its rows arrive, keeping one row of
// each. They are averaged by area, in linear light and weighted by alpha; normals are made unit
// again.
class Mipmapper {
 public:
  using Take = std::function<void(size_t level, Rows row)>;

  Mipmapper(const Raster& raster, Take take);

  // The rows of level 0, which are not passed on.
  void Add(Rows rows);

 private:
  using Row = std::vector<glm::vec4>;

  struct Level {
    glm::ivec2 size;
    Row sum;
    int64_t rows_from_above = 0;
  };

  void Shrink(size_t level, const Row& above);
  void Emit(size_t level);

  const Raster raster_;
  const Take take_;
  std::vector<Level> levels_;
};

}  // namespace gasworks
