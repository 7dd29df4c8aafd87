#include "server/render/pass_cache.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "proto/support/status.h"
#include "server/sync/fair_mutex.h"

namespace gasworks {

struct PassCache::Entry {
  FairMutex drawing;
  std::unique_ptr<gpu::Storage> storage ABSL_GUARDED_BY(drawing);  // Null until it is drawn.
  gpu::Uniforms outputs ABSL_GUARDED_BY(drawing);
  std::atomic<int64_t> bytes = 0;
};

absl::StatusOr<gpu::Uniforms> PassCache::Run(gpu::Gpu& gpu, const TexturePass& pass,
                                             const Caller& caller, Pins& pins) {
  {
    const absl::MutexLock lock(&mutex_);
    std::shared_ptr<Entry>& known = entries_[pass.name];
    if (known == nullptr) known = std::make_shared<Entry>();
    pins.push_back(known);
  }
  Entry& entry = *pins.back();
  if (!entry.drawing.Lock(caller.stop)) return caller.StillWaiting();
  const FairMutex::Unlocker unlocker(&entry.drawing);
  if (entry.storage == nullptr) {
    auto storage = std::make_unique<gpu::Storage>(gpu);
    gpu::Commands commands;
    entry.outputs = pass.record(*storage, commands);
    if (!prepaid_) RETURN_IF_ERROR(storage->Reserve(caller));
    RETURN_IF_ERROR(gpu.Run(commands, caller));
    entry.bytes = storage->Bytes();
    entry.storage = std::move(storage);
  }
  return entry.outputs;
}

bool PassCache::DropUnused() {
  const absl::MutexLock lock(&mutex_);
  const auto unused =
      std::ranges::find_if(entries_, [](const auto& one) { return one.second.use_count() == 1; });
  if (unused == entries_.end()) return false;
  entries_.erase(unused);
  return true;
}

int64_t PassCache::Bytes() const {
  const absl::MutexLock lock(&mutex_);
  int64_t bytes = 0;
  for (const auto& [name, entry] : entries_) bytes += entry->bytes;
  return bytes;
}

}  // namespace gasworks
