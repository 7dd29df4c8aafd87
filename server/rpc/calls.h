#pragma once

#include <condition_variable>
#include <functional>
#include <list>
#include <mutex>
#include <stop_token>
#include <string>

#include "absl/status/statusor.h"
#include "server/render/limits.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// One call, as admission and the log see it.
struct Call {
  std::string method;
  std::string request_id;
  std::string peer;
  std::string owner;
  std::string session;  // The work may fill it in.
  absl::Status refusal;
  // A watch, which a drain does not wait for.
  bool endless = false;
  std::stop_source stop;
  Clock::time_point start = Clock::now();
};

// Gives each admitted call a thread, on which it waits for the GPU, encodes and sends, so that
// gRPC's own threads never block. No call waits for a place, so this is the only queue, and the
// limits bound it. Thread-safe.
class Calls {
 public:
  using Work = std::function<absl::Status(Call&)>;
  using Finish = std::function<void(const absl::Status&)>;

  Calls(const Limits& limits, Metrics& metrics) : limits_(limits), metrics_(metrics) {}

  // Calls `finish` exactly once: with the result of `work`, or at once if the call is refused.
  void Run(const Call& call, const Work& work, const Finish& finish);

  // Refuses new calls, ends watches, and cancels whatever still runs at `deadline`.
  void Drain(Clock::time_point deadline);
  // False if some are still running at `deadline`.
  bool AwaitAll(Clock::time_point deadline);

 private:
  using Place = std::list<Call>::iterator;

  absl::StatusOr<Place> Admit(const Call& call);
  absl::Status Leave(Place place, absl::Status status);
  void Record(const Call& call, const absl::Status& status);

  const Limits& limits_;
  Metrics& metrics_;
  std::mutex mutex_;
  std::condition_variable left_;
  std::list<Call> running_;
  bool draining_ = false;
};

}  // namespace gasworks
