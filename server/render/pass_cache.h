#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "server/planet/layer.h"

namespace gasworks {

// What the texture passes of one planet at one moment have drawn. Each frame has one. Regions and
// tiles share theirs: to have the pixels of a whole map they must read the same textures, which
// take far longer to draw than a tile. Thread-safe.
class PassCache {
 public:
  struct Entry;
  // Keep entries from being dropped.
  using Pins = std::vector<std::shared_ptr<Entry>>;

  // With `prepaid`, its owner has reserved the memory of all its passes.
  explicit PassCache(bool prepaid = false) : prepaid_(prepaid) {}

  // The uniforms that the pass gives. The first call for its name runs it.
  absl::StatusOr<gpu::Uniforms> Run(gpu::Gpu& gpu, const TexturePass& pass, const Caller& caller,
                                    Pins& pins);

  // Frees an entry that is not pinned, and says whether there was any.
  bool DropUnused();
  int64_t Bytes() const;

 private:
  const bool prepaid_;
  mutable absl::Mutex mutex_;
  std::map<std::string, std::shared_ptr<Entry>> entries_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
