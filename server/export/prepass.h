#pragma once

#include <atomic>
#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "server/export/sampling.h"
#include "server/gpu/storage.h"
#include "server/sync/fair_mutex.h"

namespace gasworks {

// Draws the surface's prepass, if it has one and a map of the whole sphere with this sampling
// would gain by it, and makes the surface read that. The caller has reserved PrepassBytes.
absl::Status DrawPrepass(gpu::Gpu& gpu, gpu::Storage& storage, const Sampling& sampling,
                         const Caller& caller, Surface& surface);

int64_t PrepassBytes(const Surface& surface, const Sampling& sampling);

// The prepasses of one surface, for its regions and tiles. To have the pixels of a whole map they
// must read the same prepass, which takes far longer to draw than a tile. Thread-safe.
class KeptPrepasses {
 public:
  // As DrawPrepass, but draws each only once, and reserves its memory.
  absl::Status Use(gpu::Gpu& gpu, const Sampling& sampling, const Caller& caller, Surface& surface);

  int64_t Bytes() const { return bytes_; }

 private:
  struct Kept {
    explicit Kept(gpu::Gpu& gpu) : storage(gpu) {}

    gpu::Storage storage;
    std::vector<const gpu::Texture*> outputs;
  };

  FairMutex mutex_;
  // By side and detail.
  std::map<std::pair<int, int>, std::unique_ptr<Kept>> kept_ ABSL_GUARDED_BY(mutex_);
  std::atomic<int64_t> bytes_ = 0;
};

}  // namespace gasworks
