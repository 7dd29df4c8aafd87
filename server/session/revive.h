#pragma once

#include <memory>

#include "server/render/simulation.h"
#include "server/store/store.h"

namespace gasworks {

// A simulation rebuilt from a session's past.
struct Revival {
  // After a cancellation, as far as it had come.
  std::unique_ptr<Simulation> simulation;
  v1::Recipe recipe;
  uint64_t revision = 0;
  // Why the checkpoint was of no use, if it is damaged.
  absl::Status damage;
  // The time spent on what the checkpoint lacked; 0 if that was nothing.
  double replay_seconds = 0;
};

// Loads the checkpoint, and replays the journal from there. Without a checkpoint that this build
// can use, it replays all of the journal, unless the checkpoint is damaged and `strict` is set.
absl::Status Revive(const Backend& backend, const store::Past& past, const Caller& caller,
                    Revival& revival, bool strict = false);

}  // namespace gasworks
