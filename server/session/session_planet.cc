#include "server/session/session_planet.h"

#include <utility>

#include "proto/support/status.h"
#include "server/session/checkpoint.h"

namespace gasworks {

absl::StatusOr<v1::Recipe> SessionPlanet::Load(const Caller& caller,
                                               const std::stop_token& abandon) {
  const Clock::time_point start = Clock::now();
  ASSIGN_OR_RETURN(const store::History history, store_.HistoryOf(hold_));
  RebuiltPlanet rebuilt;
  const absl::Status status = Rebuild(backend_, history, caller, rebuilt);
  if (!rebuilt.checkpoint_damage.ok()) {
    backend_.metrics.checkpoints_damaged.Increment();
    store_.RemoveCheckpoint(hold_).IgnoreError();
    report_(Severity::kError,
            absl::StrCat("the checkpoint was set aside, as ", rebuilt.checkpoint_damage.message(),
                         "; the session is rebuilt from its journal, with nothing lost"));
  }
  if (!rebuilt.renderer_notice.empty()) report_(Severity::kWarning, rebuilt.renderer_notice);
  if (status.ok()) {
    backend_.metrics.recovery_seconds.Observe(SecondsSince(start));
    Adopt(std::move(rebuilt.simulation), rebuilt.replay_seconds, rebuilt.settled);
    return std::move(rebuilt.recipe);
  }
  if (absl::IsCancelled(status) && rebuilt.simulation &&
      rebuilt.simulation->Step() >= static_cast<int64_t>(rebuilt.recipe.steps()) &&
      rebuilt.replay_seconds > backend_.lifetimes.checkpoint_seconds) {
    // So that a long replay gets somewhere even if every call gives up on it.
    Write(*rebuilt.simulation, rebuilt.revision, abandon).IgnoreError();
  }
  return absl::IsDataLoss(status) ? Prefixed(status, hold_.name, " cannot be rebuilt: ") : status;
}

void SessionPlanet::Adopt(std::unique_ptr<Simulation> simulation, double replay_seconds,
                          bool settled) {
  settled_ = settled;
  simulation_ = std::move(simulation);
  replay_seconds_ = replay_seconds;
  next_checkpoint_seconds_ = backend_.lifetimes.checkpoint_seconds;
}

absl::Status SessionPlanet::AdvanceToward(int64_t target, const Caller& caller) {
  const Clock::time_point start = Clock::now();
  const int64_t before = simulation_->Step();
  absl::Status status = simulation_->AdvanceToward(target, caller);
  if (simulation_->Step() != before) replay_seconds_ += SecondsSince(start);
  return status;
}

void SessionPlanet::Update(const v1::Recipe& recipe, bool stays_settled, const Caller& caller) {
  settled_ = stays_settled;
  const Clock::time_point start = Clock::now();
  // Held aside, so that an exception cannot leave a simulation that is behind the store.
  std::unique_ptr<Simulation> simulation = std::move(simulation_);
  simulation->Update(recipe, caller);
  simulation_ = std::move(simulation);
  replay_seconds_ += SecondsSince(start);
}

absl::Status SessionPlanet::Checkpoint(uint64_t revision, const std::stop_token& stop) {
  if (!simulation_ || replay_seconds_ == 0) return absl::OkStatus();
  absl::Status status = Write(*simulation_, revision, stop);
  if (status.ok()) replay_seconds_ = 0;
  next_checkpoint_seconds_ = replay_seconds_ + backend_.lifetimes.checkpoint_seconds;
  return status;
}

absl::Status SessionPlanet::Write(Simulation& simulation, uint64_t revision,
                                  const std::stop_token& stop) {
  const Clock::time_point start = Clock::now();
  const auto write = [&] {
    ASSIGN_OR_RETURN(const std::unique_ptr<store::File> file, store_.CreateCheckpoint());
    RETURN_IF_ERROR(WriteCheckpoint(simulation, revision,
                                    {.client = owner_, .stop = stop, .owner = owner_},
                                    [&](absl::string_view bytes) { return file->Append(bytes); }));
    return store_.PutCheckpoint(hold_, *file);
  };
  absl::Status status = write();
  if (status.ok()) {
    backend_.metrics.checkpoints_written.Increment();
    backend_.metrics.checkpoint_seconds.Observe(SecondsSince(start));
  } else if (!absl::IsCancelled(status) && !absl::IsNotFound(status) && !store::IsMoved(status) &&
             !store::IsAway(status)) {
    backend_.metrics.checkpoints_failed.Increment();
    report_(Severity::kError, absl::StrCat("no checkpoint could be written: ", status.message()));
  }
  return status;
}

}  // namespace gasworks
