#include "server/session/revive.h"

#include "proto/support/status.h"
#include "server/planet/resolve.h"
#include "server/session/checkpoint.h"

namespace gasworks {
namespace {

class Reviver {
 public:
  Reviver(const Backend& backend, const store::Past& past, const Caller& caller, Revival& revival)
      : backend_(backend), past_(past), caller_(caller), revival_(revival) {}

  // Leaves no simulation if the checkpoint is from a release with another layout.
  absl::Status LoadCheckpoint() {
    const store::Source source = [this](size_t size) { return past_.checkpoint->Read(size); };
    ASSIGN_OR_RETURN(const stored::Checkpoint header, ReadCheckpointHeader(source));
    if (header.layout() != PlanetState::kLayout) return absl::OkStatus();
    if (header.revision() > past_.journal.size() || header.step() > past_.step) return Unrelated();
    for (size_t i = 0; i < header.revision(); ++i) RETURN_IF_ERROR(reader_.Next(past_.journal[i]));
    ASSIGN_OR_RETURN(revival_.recipe, PresentRecipe());
    if (header.step() < static_cast<int64_t>(revival_.recipe.steps())) return Unrelated();
    ASSIGN_OR_RETURN(auto simulation, Simulation::Make(backend_, revival_.recipe, caller_));
    RETURN_IF_ERROR(ReadCheckpoint(header, source, caller_, *simulation));
    revival_.simulation = std::move(simulation);
    revival_.revision = header.revision();
    return absl::OkStatus();
  }

  absl::Status Replay() {
    std::unique_ptr<Simulation>& simulation = revival_.simulation;
    if (!simulation) reader_ = {};
    while (revival_.revision < past_.journal.size()) {
      RETURN_IF_ERROR(caller_.StillWaiting());
      RETURN_IF_ERROR(reader_.Next(past_.journal[revival_.revision]));
      ASSIGN_OR_RETURN(v1::Recipe recipe, PresentRecipe());
      const auto step = static_cast<int64_t>(recipe.steps());
      if (simulation) {
        if (simulation->Step() > step) return Unrelated();
        RETURN_IF_ERROR(simulation->RunTo(step, caller_));
        simulation->Update(recipe, caller_);
      } else {
        ASSIGN_OR_RETURN(simulation, Simulation::Make(backend_, recipe, caller_));
      }
      revival_.recipe = std::move(recipe);
      ++revival_.revision;
    }
    if (!simulation) return absl::DataLossError("its journal is empty");
    RETURN_IF_ERROR(simulation->RunTo(past_.step, caller_));
    // Not before: a replay that is cut short is checkpointed if it has reached its recipe's step.
    revival_.recipe.set_steps(past_.step);
    return absl::OkStatus();
  }

 private:
  static absl::Status Unrelated() { return absl::DataLossError("it does not fit the journal"); }

  // Resolving fills in the parameters that a later release has added.
  absl::StatusOr<v1::Recipe> PresentRecipe() const {
    ASSIGN_OR_RETURN(const v1::Recipe recipe, reader_.Recipe());
    return Resolve(recipe);
  }

  const Backend& backend_;
  const store::Past& past_;
  const Caller& caller_;
  Revival& revival_;
  store::JournalReader reader_;
};

}  // namespace

absl::Status Revive(const Backend& backend, const store::Past& past, const Caller& caller,
                    Revival& revival, bool strict) {
  Reviver reviver(backend, past, caller, revival);
  absl::Status loaded = past.checkpoint ? reviver.LoadCheckpoint() : absl::OkStatus();
  if (!loaded.ok() && (strict || !absl::IsDataLoss(loaded))) return loaded;
  revival.damage = loaded;
  const bool up_to_date = revival.simulation && revival.simulation->Step() == past.step &&
                          revival.revision == past.journal.size();
  const Clock::time_point start = Clock::now();
  absl::Status replayed = reviver.Replay();
  revival.replay_seconds = up_to_date ? 0 : SecondsSince(start);
  return replayed;
}

}  // namespace gasworks
