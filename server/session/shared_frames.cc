#include "server/session/shared_frames.h"

#include <optional>

#include "proto/support/status.h"

namespace gasworks {

struct SharedFrames::View {
  FairMutex mutex;  // Taken before drawing_.
  std::optional<Frame> frame ABSL_GUARDED_BY(mutex);
  int shader_generation ABSL_GUARDED_BY(mutex) = 0;
};

std::shared_ptr<SharedFrames::View> SharedFrames::Join(const v1::Output& output) {
  const absl::MutexLock lock(&mutex_);
  std::erase_if(views_, [](const auto& entry) { return entry.second.expired(); });
  std::weak_ptr<View>& known = views_[output.SerializeAsString()];
  std::shared_ptr<View> view = known.lock();
  if (!view) known = view = std::make_shared<View>();
  return view;
}

absl::StatusOr<SharedFrames::Frame> SharedFrames::FrameOf(
    View& view, store::Version oldest, int shader_generation, const Caller& caller,
    const std::function<absl::StatusOr<Frame>()>& draw) {
  if (!view.mutex.Lock(caller.stop)) return caller.StillWaiting();
  const FairMutex::Unlocker view_unlocker(&view.mutex);
  if (view.frame && view.shader_generation >= shader_generation) {
    const store::Version drawn = VersionOf(*view.frame);
    if (drawn.step >= oldest.step && drawn.revision >= oldest.revision) return *view.frame;
  }
  if (!drawing_.Lock(caller.stop)) return caller.StillWaiting();
  const FairMutex::Unlocker drawing_unlocker(&drawing_);
  ASSIGN_OR_RETURN(view.frame, draw());
  view.shader_generation = shader_generation;
  return *view.frame;
}

}  // namespace gasworks
