#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "server/encoding/raster.h"

namespace gasworks {

// The bytes that some spools may hold between them. Thread-safe.
class SpoolQuota {
 public:
  // `flag` is what sets the limit, for errors.
  SpoolQuota(const char* flag, uint64_t limit_bytes) : flag_(flag), limit_(limit_bytes) {}

  // That of every spool which names no other. There is one for the process, as there is one TMPDIR.
  static SpoolQuota& Default();

  void SetLimit(uint64_t bytes) { limit_ = bytes; }
  // Fails with RESOURCE_EXHAUSTED, naming the flag, if they do not fit.
  absl::Status Take(uint64_t bytes);
  void Return(uint64_t bytes) { taken_ -= bytes; }

 private:
  const char* const flag_;
  std::atomic<uint64_t> limit_;
  std::atomic<uint64_t> taken_ = 0;
};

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

  Spool() : Spool(SpoolQuota::Default()) {}
  explicit Spool(SpoolQuota& quota) : quota_(quota) {}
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
  SpoolQuota& quota_;
  int descriptor_ = -1;
  uint64_t size_ = 0;
};

}  // namespace gasworks
