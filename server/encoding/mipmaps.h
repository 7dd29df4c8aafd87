#pragma once

#include <deque>
#include <functional>
#include <glm/vec2.hpp>
#include <glm/vec4.hpp>
#include <vector>

#include "server/encoding/raster.h"

namespace gasworks {

// Largest first, down to 1 x 1.
std::vector<glm::ivec2> MipmapSizes(const Raster& raster);

// Makes all the smaller levels of an 8- or 16-bit raster as its rows arrive, keeping only a few
// rows of each. They are averaged by area, in linear light and weighted by alpha; normals are made
// unit again.
class Mipmapper {
 public:
  using Take = std::function<void(size_t level, Rows rows)>;

  Mipmapper(const Raster& raster, Take take);

  // The rows of level 0, which are not passed on.
  void Add(Rows rows);

 private:
  using Row = std::vector<glm::vec4>;

  // A pixel of the level above covers this share of column `first`, and the rest goes to the next.
  struct Overlap {
    int first;
    float share;
  };

  struct Level {
    glm::ivec2 size;
    std::vector<Overlap> overlaps;
    // Rows of the level above, already at this one's width, from `first_waiting` on.
    std::deque<Row> waiting;
    int64_t first_waiting = 0;
    int64_t rows_made = 0;
  };

  Row Narrowed(size_t level, const Row& above) const;
  Row Averaged(size_t level, int64_t y) const;
  // Makes every row that the waiting ones complete.
  void Shrink(size_t level);

  const Raster raster_;
  const Take take_;
  std::vector<Level> levels_;
};

}  // namespace gasworks
