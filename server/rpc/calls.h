#pragma once

#include <condition_variable>
#include <functional>
#include <mutex>
#include <string>

#include "absl/status/status.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// Gives each admitted call a thread, on which it waits for the GPU, encodes and sends, so that
// gRPC's own threads never block. Thread-safe.
class Calls {
 public:
  using Work = std::function<absl::Status()>;
  using Finish = std::function<void(const absl::Status&)>;

  Calls(uint32_t max_calls, Metrics& metrics) : max_calls_(max_calls), metrics_(metrics) {}
  // Waits for the threads.
  ~Calls();

  // Calls `finish` exactly once: with the result of `work`, or at once if the server is full.
  void Run(const std::string& method, const Work& work, const Finish& finish);

 private:
  absl::Status Admit();
  void Leave();

  const uint32_t max_calls_;
  Metrics& metrics_;
  std::mutex mutex_;
  std::condition_variable left_;
  uint32_t running_ = 0;
};

}  // namespace gasworks
