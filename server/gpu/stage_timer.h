#pragma once

#include <deque>
#include <string>

#include "server/gpu/gl_object.h"
#include "server/telemetry/metrics.h"

namespace gasworks::gpu {

// Charges the device's own time to stages of work, by timer queries that it never waits for.
// GPU thread only.
class StageTimer {
 public:
  explicit StageTimer(Metrics& metrics) : metrics_(metrics) {}

  // What is sent from now on belongs to this stage; to none, if it is empty.
  void Enter(const std::string& stage);

  // Records the stages that the device has finished.
  void Collect();

 private:
  // In the device's nanoseconds.
  struct Span {
    std::string stage;
    int64_t sent = 0;
    GlObject finished;
  };

  Metrics& metrics_;
  Span open_;
  std::deque<Span> closed_;
  int64_t last_finished_ = 0;
};

}  // namespace gasworks::gpu
