#include "server/render/render_cache.h"

#include <algorithm>

#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/resolve.h"
#include "server/render/render.h"

namespace gasworks {
namespace {

// Each holds a file open.
constexpr size_t kMostKept = 256;

constexpr uint64_t kBestCompression = 4;

uint64_t RawBytes(const Plan& plan) {
  uint64_t bytes = 0;
  for (const Image& image : plan.pictures)
    bytes += image.raster.RowBytes() * image.raster.height * image.faces;
  return bytes * plan.Parts() * plan.output.frames();
}

std::string KeyOf(const v1::Recipe& recipe, const v1::Output& output, int shader_generation) {
  v1::RenderRequest resolved;
  *resolved.mutable_recipe() = recipe;
  *resolved.mutable_output() = output;
  Sha256 digest;
  digest.Add(resolved.SerializeAsString());
  return absl::StrCat(shader_generation, ":", digest.Hex());
}

}  // namespace

absl::Status RenderCache::Render(const v1::RenderRequest& request, const Caller& caller,
                                 const Send<v1::ExportEvent>& send) {
  ASSIGN_OR_RETURN(const v1::Output output, backend_.limits.CheckedOutput(request.output()));
  const ScopedDecodeStop decode_stop(caller.stop);
  ASSIGN_OR_RETURN(const v1::Recipe recipe, Resolve(request.recipe()));
  ASSIGN_OR_RETURN(const Plan plan, Plan::Make(recipe, output));
  // It could not be kept, and would take the room of those that can.
  if (RawBytes(plan) > kBestCompression * capacity_)
    return RenderWarm(backend_, planets_, recipe, plan, caller, send);
  const std::shared_ptr<Recording> recording = FindOrStart(recipe, plan, caller);
  absl::Status status = recording->Replay(caller, send);
  // A client that lost the end of a whole result is the likeliest to ask again.
  if (recording->CurrentState() == Recording::State::kComplete) Keep(recording);
  return status;
}

std::shared_ptr<Recording> RenderCache::FindOrStart(const v1::Recipe& recipe, const Plan& plan,
                                                    const Caller& caller) {
  const std::string key = KeyOf(recipe, plan.output, backend_.gpu.ShaderGeneration());
  std::shared_ptr<Recording> known;  // Outlives the lock, as destroying one waits for its thread.
  const absl::MutexLock lock(&mutex_);
  std::erase_if(by_key_, [](const auto& entry) { return entry.second.expired(); });
  known = by_key_[key].lock();
  const Recording::State state =
      known ? known->CurrentState() : Recording::State::kFailedOrOverflowed;
  if (state != Recording::State::kFailedOrOverflowed) {
    backend_.metrics.RecordCacheLookup(state == Recording::State::kComplete ? "hit" : "shared");
    return known;
  }
  backend_.metrics.RecordCacheLookup("miss");
  auto recording = std::make_shared<Recording>(
      caller, quota_, [this, recipe, plan](const Caller& own, const auto& send) {
        return RenderWarm(backend_, planets_, recipe, plan, own, send);
      });
  by_key_[key] = recording;
  return recording;
}

void RenderCache::Keep(const std::shared_ptr<Recording>& recording) {
  if (recording->Bytes() > capacity_) return;
  const absl::MutexLock lock(&mutex_);
  if (kept_.remove(recording) == 0) kept_bytes_ += recording->Bytes();
  kept_.push_front(recording);
  while (kept_bytes_ > capacity_ || kept_.size() > kMostKept) {
    kept_bytes_ -= kept_.back()->Bytes();
    kept_.pop_back();
  }
  backend_.metrics.cache_bytes.Set(static_cast<double>(kept_bytes_));
}

}  // namespace gasworks
