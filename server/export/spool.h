#pragma once

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/export/raster.h"

namespace gasworks {

// A nameless temporary file in TMPDIR, for bytes that are too many to keep in memory and cannot
// be sent yet. One thread may write while others read what has been written.
class Spool {
 public:
  struct Extent {
    uint64_t offset = 0;
    uint64_t size = 0;
  };
  // Pieces that belong together, in order.
  using Extents = std::vector<Extent>;

  Spool() = default;
  Spool(const Spool&) = delete;
  Spool& operator=(const Spool&) = delete;
  ~Spool();

  absl::Status WriteAt(uint64_t offset, absl::string_view bytes);
  absl::Status Append(absl::string_view bytes, Extents& extents);

  absl::StatusOr<std::string> Read(Extent extent) const;
  // A megabyte at a time.
  absl::Status CopyOut(const Extents& extents, const Write& write) const;

  uint64_t Size() const { return size_; }
  static uint64_t SizeOf(const Extents& extents);

 private:
  int descriptor_ = -1;
  uint64_t size_ = 0;
};

}  // namespace gasworks
