#pragma once

#include <atomic>
#include <thread>

#include "server/store/leases.h"
#include "server/telemetry/metrics.h"

namespace gasworks {

// Renews this replica's lease, on a thread that waits for nothing else, and ends it on destruction.
// Thread-safe.
class LeaseKeeper {
 public:
  // The first renewal is made before this returns.
  LeaseKeeper(store::Leases& leases, Metrics& metrics);
  ~LeaseKeeper();

  // Whether an operator has asked for that, or the state has been raised here.
  bool Draining() const { return state_ != store::ReplicaState::kServing; }
  // Tells the fleet at once.
  void Raise(store::ReplicaState state);

 private:
  void Renew();
  void KeepHigher(store::ReplicaState state);

  store::Leases& leases_;
  Metrics& metrics_;
  std::atomic<store::ReplicaState> state_ = store::ReplicaState::kServing;
  std::jthread thread_;
};

}  // namespace gasworks
