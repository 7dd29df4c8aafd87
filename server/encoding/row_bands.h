#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "server/encoding/raster.h"

namespace gasworks {

// Regroups a picture's rows into bands of one height, whatever strips they arrive in, and encodes
// the bands in parallel. The last band may be shorter.
class RowBands {
 public:
  using EncodeBand = absl::FunctionRef<std::string(Rows band, size_t number)>;

  RowBands(size_t row_bytes, int picture_rows, int band_rows)
      : band_bytes_(row_bytes * band_rows), bytes_left_(row_bytes * picture_rows) {}

  // The bytes of the bands that these rows complete, in order.
  std::string Add(Rows rows, EncodeBand encode);

  bool Done() const { return bytes_left_ == 0; }

 private:
  size_t band_bytes_;
  size_t bytes_left_;
  size_t bands_done_ = 0;
  std::vector<uint8_t> waiting_;  // The start of a band.
};

}  // namespace gasworks
