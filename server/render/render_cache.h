#pragma once

#include <list>
#include <map>
#include <memory>
#include <mutex>

#include "server/render/recording.h"

namespace gasworks {

// Draws each distinct render once. Equal requests in flight share one recording, which lasts as
// long as any of them wants it, and the latest finished ones are kept up to Limits::cache_mib.
// A render that could not fit is streamed straight to its caller, so that spools stay bounded.
// Nothing outlives the process, so a result never comes from another build. Thread-safe.
class RenderCache {
 public:
  explicit RenderCache(const Backend& backend) : backend_(backend) {}

  absl::Status Render(const v1::RenderRequest& request, const Caller& caller,
                      const Send<v1::ExportEvent>& send);

 private:
  std::shared_ptr<Recording> FindOrStart(const v1::Recipe& recipe, const v1::Output& output,
                                         const Caller& caller);
  void Keep(const std::shared_ptr<Recording>& recording);

  const Backend& backend_;
  std::mutex mutex_;
  std::map<std::string, std::weak_ptr<Recording>> by_key_;
  std::list<std::shared_ptr<Recording>> kept_;  // Most recently used first.
  uint64_t kept_bytes_ = 0;
};

}  // namespace gasworks
