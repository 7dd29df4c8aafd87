#include "server/session/lease_keeper.h"

#include "server/sync/stop.h"

namespace gasworks {

LeaseKeeper::LeaseKeeper(store::Leases& leases, Metrics& metrics)
    : leases_(leases), metrics_(metrics) {
  constexpr int kRenewalsPerTerm = 4;
  Renew();
  thread_ = std::jthread([this](const std::stop_token& stop) {
    while (SleepFor(leases_.Term() / kRenewalsPerTerm, stop)) Renew();
  });
}

LeaseKeeper::~LeaseKeeper() {
  thread_ = {};
  leases_.Leave().IgnoreError();
}

void LeaseKeeper::Raise(store::ReplicaState state) {
  KeepHigher(state);
  Renew();
}

void LeaseKeeper::Renew() {
  const double sessions = metrics_.paused_sessions.Value() + metrics_.playing_sessions.Value();
  const auto state = leases_.Renew(state_, static_cast<int64_t>(sessions));
  if (state.ok()) KeepHigher(*state);
}

void LeaseKeeper::KeepHigher(store::ReplicaState state) {
  store::ReplicaState known = state_;
  while (known < state && !state_.compare_exchange_weak(known, state)) continue;
}

}  // namespace gasworks
