#pragma once

#include <functional>
#include <memory>
#include <stop_token>
#include <string>

#include "server/session/rebuild.h"
#include "server/telemetry/log.h"

namespace gasworks {

// A session's simulation, which moves between the GPU and the store, and its checkpoints. Not
// thread-safe.
class SessionPlanet {
 public:
  // Takes what the session's owner should know although no call fails for it.
  using Report = std::function<void(Severity, const std::string& problem)>;

  SessionPlanet(const Backend& backend, store::Store& store, const store::Record& record,
                Report report)
      : backend_(backend),
        store_(store),
        hold_(store::HoldOf(record)),
        owner_(record.owner),
        report_(std::move(report)) {}

  // Null while on disk.
  Simulation* Get() const { return simulation_.get(); }

  // Rebuilds it from the store, and returns its recipe. If `abandon` has come, a cancelled replay
  // does not save how far it got.
  absl::StatusOr<v1::Recipe> Load(const Caller& caller, const std::stop_token& abandon);
  // `replay_seconds` is what it would take to rebuild it from its checkpoint.
  void Adopt(std::unique_ptr<Simulation> simulation, double replay_seconds, bool settled);
  void Unload() { Adopt(nullptr, 0, false); }
  // Whether it is on the GPU, and as if it had had its recipe from the start.
  bool Settled() const { return simulation_ && settled_; }

  // As Simulation's, but the time taken counts toward the next checkpoint.
  absl::Status AdvanceToward(int64_t target, const Caller& caller);
  void Update(const v1::Recipe& recipe, bool stays_settled, const Caller& caller);

  bool CheckpointDue() const { return replay_seconds_ > next_checkpoint_seconds_; }
  // Does nothing if it is on disk, or its checkpoint is up to date.
  absl::Status Checkpoint(uint64_t revision, const std::stop_token& stop);

 private:
  absl::Status Write(Simulation& simulation, uint64_t revision, const std::stop_token& stop);

  const Backend& backend_;
  store::Store& store_;
  const store::Hold hold_;
  const std::string owner_;
  const Report report_;

  std::unique_ptr<Simulation> simulation_;
  bool settled_ = false;
  double replay_seconds_ = 0;
  double next_checkpoint_seconds_ = 0;  // Of replay.
};

}  // namespace gasworks
