#pragma once

#include <functional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// Reloads something when the files that it comes from change, and logs the result. A file may be
// edited, replaced, or reached through a link that is replaced, as Kubernetes does with secrets.
// Not thread-safe.
class Reloader {
 public:
  // `what` is a plural noun for the log and the metric. Construct before the first load, so that no
  // change is missed.
  Reloader(std::string what, std::vector<std::string> paths, std::function<absl::Status()> reload,
           Metrics& metrics);

  // Reloads if the files have changed, but not since the last poll: they may be half-written until
  // then. With `force`, reloads in any case. Returns whether a reload succeeded.
  bool Poll(bool force);

 private:
  const std::string what_;
  const std::vector<std::string> paths_;
  const std::function<absl::Status()> reload_;
  Metrics& metrics_;
  // Fingerprints of the files.
  std::string loaded_;
  std::string polled_;
};

}  // namespace gasworks
