#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/status/statusor.h"
#include "absl/synchronization/mutex.h"
#include "gasworks/v1/service.pb.h"
#include "server/gpu/caller.h"
#include "server/store/record.h"
#include "server/sync/fair_mutex.h"

namespace gasworks {

// The preview frames of one session. Each is drawn once for all the calls that want it. They are
// drawn one at a time, so that an edit waits for at most one, however many watch. Thread-safe.
class SharedFrames {
 public:
  using Frame = v1::WatchEvent::Frame;
  // The latest frame of one output. It is kept for as long as any call holds it.
  struct View;

  std::shared_ptr<View> Join(const v1::Output& output);

  // The view's frame if that is of `oldest` or later and has these shaders, or else a new one.
  absl::StatusOr<Frame> FrameOf(View& view, store::Version oldest, int shader_generation,
                                const Caller& caller,
                                const std::function<absl::StatusOr<Frame>()>& draw);

 private:
  FairMutex drawing_;
  absl::Mutex mutex_;
  std::map<std::string, std::weak_ptr<View>> views_ ABSL_GUARDED_BY(mutex_);
};

inline store::Version VersionOf(const SharedFrames::Frame& frame) {
  return {static_cast<int64_t>(frame.step()), frame.revision()};
}

}  // namespace gasworks
