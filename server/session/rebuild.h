#pragma once

#include <memory>

#include "server/render/simulation.h"
#include "server/store/store.h"

namespace gasworks {

// A simulation rebuilt from a session's history.
struct RebuiltPlanet {
  // After a cancellation, as far as it had come.
  std::unique_ptr<Simulation> simulation;
  v1::Recipe recipe;
  uint64_t revision = 0;
  // Why the checkpoint was of no use, if it is damaged.
  absl::Status checkpoint_damage;
  // For the session's owner, if another renderer wrote the checkpoint.
  std::string renderer_notice;
  // The time spent on what the checkpoint lacked; 0 if that was nothing.
  double replay_seconds = 0;
  // Whether it has had one recipe from its start.
  bool settled = true;
};

enum class HistorySource {
  kStore,   // Is rebuilt whatever that takes.
  kUpload,  // Is refused if its checkpoint is damaged, or if the replay would exceed --max-cost.
};

// Loads the checkpoint, and replays the journal from there. Without a checkpoint that this build
// can use, it replays all of the journal.
absl::Status Rebuild(const Backend& backend, const store::History& history, const Caller& caller,
                     RebuiltPlanet& rebuilt, HistorySource source = HistorySource::kStore);

// The resolved recipe that a history ends with, at its last step.
absl::StatusOr<v1::Recipe> LatestRecipe(const store::History& history);

}  // namespace gasworks
