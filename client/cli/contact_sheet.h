#pragma once

#include <string>
#include <vector>

#include "absl/status/status.h"

namespace gasworks::cli {

// Square thumbnails in a grid, each with its seed in a corner.
class ContactSheet {
 public:
  explicit ContactSheet(size_t count);

  // The side that thumbnails must have. It shrinks with their number, to keep the sheet small.
  int Side() const { return side_; }

  // `rgb` is Side() x Side() pixels.
  absl::Status Add(uint64_t seed, const std::string& rgb);

  // As a PNG, or else as a JPEG.
  absl::Status Save(const std::string& path, bool png) const;

 private:
  void Label(int left, int top, const std::string& digits);
  uint8_t* At(int x, int y) {
    return &pixels_[3 * (static_cast<size_t>(y) * columns_ * side_ + x)];
  }

  const int columns_;
  const int rows_;
  const int side_;
  int added_ = 0;
  std::vector<uint8_t> pixels_;
};

}  // namespace gasworks::cli
