#pragma once

#include <deque>
#include <optional>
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
  // Times are in nanoseconds.
  struct Span {
    std::string stage;
    int64_t sent = 0;  // By the CPU's clock.
    GlObject finished;
  };

  Metrics& metrics_;
  Span open_;
  std::deque<Span> closed_;
  int64_t last_finished_ = 0;  // By the device's clock.
  // How far the CPU's clock is ahead of the device's, and when that was last worked out.
  std::optional<int64_t> lead_;
  int64_t lead_time_ = 0;
};

}  // namespace gasworks::gpu
