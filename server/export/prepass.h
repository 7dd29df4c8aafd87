#pragma once

#include <map>
#include <memory>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "server/export/sampling.h"
#include "server/gpu/storage.h"

namespace gasworks {

// Records the surface's prepass, if it has one and a map of the whole sphere with this sampling
// would gain by it, and makes the surface read that. It takes PrepassBytes of `storage`.
void AddPrepass(const Sampling& sampling, gpu::Storage& storage, gpu::Commands& commands,
                Surface& surface);

int64_t PrepassBytes(const Surface& surface, const Sampling& sampling);

// The prepasses of one surface, its weather's among them, for its regions and tiles. To have the
// pixels of a whole map they must read the same prepass, which takes far longer to draw than a
// tile. Thread-safe.
class KeptPrepasses {
 public:
  struct Kept;
  // Keeps a prepass from being dropped.
  using Pin = std::shared_ptr<Kept>;

  // Declares a prepass's textures, records its commands, and returns the textures by name.
  using Record = absl::FunctionRef<gpu::Uniforms(gpu::Storage&, gpu::Commands&)>;

  // What `record` returns. The first call with this name reserves the memory and draws.
  absl::StatusOr<gpu::Uniforms> Draw(gpu::Gpu& gpu, const std::string& name, Record record,
                                     const Caller& caller, Pin& pin);
  // As AddPrepass, through Draw.
  absl::Status Use(gpu::Gpu& gpu, const Sampling& sampling, const Caller& caller, Surface& surface,
                   Pin& pin);

  // Frees one that is not pinned, and says whether there was any.
  bool DropUnused();
  int64_t Bytes() const;

 private:
  mutable absl::Mutex mutex_;
  std::map<std::string, Pin> kept_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace gasworks
