#include "server/encoding/row_bands.h"

#include <algorithm>

#include "absl/strings/str_join.h"
#include "server/encoding/encoder_pool.h"

namespace gasworks {

std::string RowBands::Add(Rows rows, EncodeBand encode) {
  bytes_left_ -= rows.size();
  const auto take = [&](size_t most) {
    const Rows taken = rows.first(std::min(most, rows.size()));
    rows = rows.subspan(taken.size());
    return taken;
  };
  std::vector<Rows> bands;
  if (!waiting_.empty()) {
    const Rows more = take(band_bytes_ - waiting_.size());
    waiting_.insert(waiting_.end(), more.begin(), more.end());
    if (waiting_.size() < band_bytes_ && !Done()) return "";
    bands.emplace_back(waiting_);
  }
  while (rows.size() >= band_bytes_ || (Done() && !rows.empty()))
    bands.push_back(take(band_bytes_));
  std::vector<std::string> encoded(bands.size());
  InParallel(bands.size(), [&](size_t i) { encoded[i] = encode(bands[i], bands_done_ + i); });
  bands_done_ += bands.size();
  waiting_.assign(rows.begin(), rows.end());
  return absl::StrJoin(encoded, "");
}

}  // namespace gasworks
