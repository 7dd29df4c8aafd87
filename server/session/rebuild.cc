#include "server/session/rebuild.h"

#include <google/protobuf/util/message_differencer.h>

#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/resolve.h"
#include "server/render/estimate.h"
#include "server/render/renderer.h"
#include "server/session/checkpoint.h"

namespace gasworks {
namespace {

class Rebuilder {
 public:
  Rebuilder(const Backend& backend, const store::History& history, const Caller& caller,
            RebuiltPlanet& rebuilt)
      : backend_(backend), history_(history), caller_(caller), rebuilt_(rebuilt) {}

  absl::Status FindOrigin() {
    store::JournalReader reader;
    for (size_t i = 0; i < history_.journal.size(); ++i) {
      RETURN_IF_ERROR(caller_.StillWaiting());
      RETURN_IF_ERROR(reader.Next(history_.journal[i]));
      ASSIGN_OR_RETURN(const v1::Recipe recipe, reader.Recipe());
      if (!recipe.has_steps()) origin_ = i;
    }
    rebuilt_.settled = origin_ + 1 == history_.journal.size();
    return absl::OkStatus();
  }

  // Leaves no simulation if the checkpoint is from a release with another layout, or from before
  // the origin.
  absl::Status LoadCheckpoint() {
    const store::Source source = [this](size_t size) { return history_.checkpoint->Read(size); };
    ASSIGN_OR_RETURN(const stored::Checkpoint header, ReadCheckpointHeader(source));
    if (header.layout() != PlanetState::kLayout) return absl::OkStatus();
    if (header.revision() > history_.journal.size() || header.step() > history_.step)
      return Mismatch();
    if (origin_ > 0 && header.revision() <= origin_) return absl::OkStatus();
    for (size_t i = 0; i < header.revision(); ++i)
      RETURN_IF_ERROR(reader_.Next(history_.journal[i]));
    ASSIGN_OR_RETURN(rebuilt_.recipe, CurrentRecipe());
    if (header.step() < static_cast<int64_t>(rebuilt_.recipe.steps())) return Mismatch();
    ASSIGN_OR_RETURN(auto simulation, Simulation::Make(backend_, rebuilt_.recipe, caller_));
    RETURN_IF_ERROR(ReadCheckpoint(header, source, caller_, *simulation));
    rebuilt_.simulation = std::move(simulation);
    rebuilt_.revision = header.revision();
    const v1::Renderer own = RendererOf(backend_.gpu);
    if (header.has_renderer() &&
        !google::protobuf::util::MessageDifferencer::Equals(header.renderer(), own)) {
      rebuilt_.renderer_notice =
          absl::StrCat("it was checkpointed on ", Describe(header.renderer()), " and goes on with ",
                       Describe(own),
                       "; from here on its fine detail can differ from what the first would draw");
    }
    return absl::OkStatus();
  }

  absl::Status Replay() {
    std::unique_ptr<Simulation>& simulation = rebuilt_.simulation;
    if (!simulation) reader_ = {};
    for (; rebuilt_.revision < origin_; ++rebuilt_.revision)
      RETURN_IF_ERROR(reader_.Next(history_.journal[rebuilt_.revision]));
    while (rebuilt_.revision < history_.journal.size()) {
      RETURN_IF_ERROR(caller_.StillWaiting());
      RETURN_IF_ERROR(reader_.Next(history_.journal[rebuilt_.revision]));
      ASSIGN_OR_RETURN(v1::Recipe recipe, CurrentRecipe());
      const auto step = static_cast<int64_t>(recipe.steps());
      if (simulation) {
        if (simulation->Step() > step) return Mismatch();
        RETURN_IF_ERROR(simulation->RunTo(step, caller_));
        simulation->Update(recipe, caller_);
      } else {
        ASSIGN_OR_RETURN(simulation, Simulation::Make(backend_, recipe, caller_));
      }
      rebuilt_.recipe = std::move(recipe);
      ++rebuilt_.revision;
    }
    if (!simulation) return absl::DataLossError("its journal is empty");
    RETURN_IF_ERROR(simulation->RunTo(history_.step, caller_));
    // Not before: a replay that is cut short is checkpointed if it has reached its recipe's step.
    rebuilt_.recipe.set_steps(history_.step);
    return absl::OkStatus();
  }

 private:
  static absl::Status Mismatch() { return absl::DataLossError("it does not fit the journal"); }

  // Resolving fills in the parameters that a later release has added.
  absl::StatusOr<v1::Recipe> CurrentRecipe() const {
    ASSIGN_OR_RETURN(const v1::Recipe recipe, reader_.Recipe());
    return Resolve(recipe);
  }

  const Backend& backend_;
  const store::History& history_;
  const Caller& caller_;
  RebuiltPlanet& rebuilt_;
  store::JournalReader reader_;
  size_t origin_ = 0;  // The entry that the planet starts from: the last that settled it.
};

// Of the replay that is left after `so_far`.
absl::Status CheckReplayCost(const Backend& backend, const store::History& history,
                             const RebuiltPlanet& so_far) {
  constexpr int64_t kStepsPerEdit = 12;  // An edit can cost about as much as these.
  ASSIGN_OR_RETURN(const v1::Recipe recipe, LatestRecipe(history));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, recipe));
  const int64_t from = so_far.simulation ? so_far.simulation->Step() : estimate.first_step;
  const auto edits = static_cast<int64_t>(history.journal.size() - so_far.revision);
  return backend.limits.CheckCost(estimate.CostOfSteps(from, history.step + edits * kStepsPerEdit));
}

}  // namespace

absl::StatusOr<v1::Recipe> LatestRecipe(const store::History& history) {
  store::JournalReader reader;
  for (const std::string& entry : history.journal) RETURN_IF_ERROR(reader.Next(entry));
  ASSIGN_OR_RETURN(v1::Recipe recipe, reader.Recipe());
  recipe.set_steps(history.step);
  return Resolve(recipe);
}

absl::Status Rebuild(const Backend& backend, const store::History& history, const Caller& caller,
                     RebuiltPlanet& rebuilt, HistorySource source) {
  const ScopedDecodeStop decode_stop(caller.stop);
  const bool uploaded = source == HistorySource::kUpload;
  Rebuilder rebuilder(backend, history, caller, rebuilt);
  RETURN_IF_ERROR(rebuilder.FindOrigin());
  absl::Status loaded = history.checkpoint ? rebuilder.LoadCheckpoint() : absl::OkStatus();
  if (!loaded.ok() && (uploaded || !absl::IsDataLoss(loaded))) return loaded;
  if (uploaded) RETURN_IF_ERROR(CheckReplayCost(backend, history, rebuilt));
  rebuilt.checkpoint_damage = loaded;
  const bool up_to_date = rebuilt.simulation && rebuilt.simulation->Step() == history.step &&
                          rebuilt.revision == history.journal.size();
  const Clock::time_point start = Clock::now();
  absl::Status replayed = rebuilder.Replay();
  rebuilt.replay_seconds = up_to_date ? 0 : SecondsSince(start);
  return replayed;
}

}  // namespace gasworks
