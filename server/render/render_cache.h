#pragma once

#include <list>
#include <map>
#include <memory>
#include <string>

#include "absl/base/thread_annotations.h"
#include "absl/synchronization/mutex.h"
#include "server/render/recording.h"
#include "server/render/warm_planets.h"

namespace gasworks {

// Draws each distinct render once. Equal requests in flight share one recording, which lasts as
// long as any of them wants it, and the latest finished ones are kept up to Limits::cache_mib.
// All recordings, kept or in flight, stay within twice that; a render with no room is streamed.
// Nothing outlives the process, so a result never comes from another build. Thread-safe.
class RenderCache {
 public:
  explicit RenderCache(const Backend& backend)
      : backend_(backend),
        capacity_(uint64_t{backend.limits.cache_mib} << 20),
        quota_("--cache-mib", 2 * capacity_),
        planets_(backend) {}

  absl::Status Render(const v1::RenderRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);

 private:
  std::shared_ptr<Recording> FindOrStart(const v1::Recipe& recipe, const Plan& plan,
                                         const Caller& caller);
  void Keep(const std::shared_ptr<Recording>& recording);

  const Backend& backend_;
  const uint64_t capacity_;
  SpoolQuota quota_;
  WarmPlanets planets_;  // Outlives the recordings, which draw from it.
  absl::Mutex mutex_;
  std::map<std::string, std::weak_ptr<Recording>> by_key_ ABSL_GUARDED_BY(mutex_);
  // Most recently used first.
  std::list<std::shared_ptr<Recording>> kept_ ABSL_GUARDED_BY(mutex_);
  uint64_t kept_bytes_ ABSL_GUARDED_BY(mutex_) = 0;
};

}  // namespace gasworks
