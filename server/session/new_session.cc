#include "server/session/new_session.h"

#include <utility>

#include "proto/support/checksum.h"
#include "proto/support/status.h"
#include "server/image/decode.h"
#include "server/planet/resolve.h"
#include "server/render/estimate.h"
#include "server/session/checkpoint.h"
#include "server/session/saved_session.h"

namespace gasworks {
namespace {

void DescribePlanet(const Backend& backend, const RebuiltPlanet& planet, store::Record& record) {
  record.used = backend.now();
  record.version = {planet.simulation->Step(), planet.revision};
  record.preset = planet.recipe.preset();
  record.seed = planet.recipe.seed();
  record.state_bytes = StateBytes(*planet.simulation);
}

// Its textures cannot be larger than the memory that they have to fit.
int64_t LargestCheckpoint(const Backend& backend) { return backend.gpu.Memory().LimitBytes(); }

absl::Status RestoreFile(const Backend& backend, store::Store& store, const store::Source& file,
                         const Caller& caller, store::Record record, RebuiltPlanet& planet) {
  Sha256 digest;
  const store::Source digested = [&](size_t size) {
    absl::StatusOr<std::string> bytes = file(size);
    if (bytes.ok()) digest.Add(*bytes);
    return bytes;
  };
  ASSIGN_OR_RETURN(SavedHistory saved, ReadSavedHistory(digested, caller));
  store::History history{saved.step, std::move(saved.journal)};
  ASSIGN_OR_RETURN(history.checkpoint, store.CreateCheckpoint());
  int64_t size = 0;
  RETURN_IF_ERROR(store::CopyAll(digested, [&](absl::string_view bytes) {
    size += std::ssize(bytes);
    if (size > LargestCheckpoint(backend))
      return Invalid("it is larger than the server's --memory-budget");
    RETURN_IF_ERROR(store.CheckQuota(caller.owner, size));
    return history.checkpoint->Append(bytes);
  }));
  if (size == 0) history.checkpoint.reset();
  record.file_digest = digest.Hex();
  RETURN_IF_ERROR(Rebuild(backend, history, caller, planet, HistorySource::kUpload));
  DescribePlanet(backend, planet, record);
  return store.Insert(record, history.journal, saved.recipe, history.checkpoint.get());
}

}  // namespace

absl::Status InsertFromRecipe(const Backend& backend, store::Store& store, const v1::Recipe& recipe,
                              const Caller& caller, store::Record record, RebuiltPlanet& planet) {
  const Clock::time_point start = Clock::now();
  const ScopedDecodeStop decode_stop(caller.stop);
  ASSIGN_OR_RETURN(planet.recipe, Resolve(recipe));
  const auto step = static_cast<int64_t>(planet.recipe.steps());
  RETURN_IF_ERROR(Simulation::CheckStart(backend, planet.recipe));
  ASSIGN_OR_RETURN(const Estimate estimate, EstimateWork(backend, planet.recipe));
  RETURN_IF_ERROR(backend.limits.CheckCost(estimate.CostOfSteps(estimate.first_step, step)));
  ASSIGN_OR_RETURN(planet.simulation, Simulation::Make(backend, planet.recipe, caller));
  RETURN_IF_ERROR(store.CheckQuota(caller.owner, StateBytes(*planet.simulation)));
  RETURN_IF_ERROR(planet.simulation->RunTo(step, caller));
  planet.revision = 1;
  planet.replay_seconds = SecondsSince(start);
  DescribePlanet(backend, planet, record);
  const std::string bytes = planet.recipe.SerializeAsString();
  return store.Insert(record, {store::Compress(bytes)}, bytes);
}

absl::Status InsertFromFile(const Backend& backend, store::Store& store, const store::Source& file,
                            const Caller& caller, store::Record record, RebuiltPlanet& planet) {
  absl::Status status = RestoreFile(backend, store, file, caller, std::move(record), planet);
  if (!absl::IsDataLoss(status) && !absl::IsInvalidArgument(status)) return status;
  return Invalid("the file cannot be restored: ", status.message());
}

absl::StatusOr<bool> IsFileOf(const Backend& backend, const store::Record& record,
                              const store::Source& file) {
  if (record.file_digest.empty()) return true;
  Sha256 digest;
  for (int64_t left = store::kLargestJournal + LargestCheckpoint(backend); left >= 0;) {
    ASSIGN_OR_RETURN(const std::string bytes, file(1 << 20));
    if (bytes.empty()) return digest.Hex() == record.file_digest;
    digest.Add(bytes);
    left -= std::ssize(bytes);
  }
  return false;
}

}  // namespace gasworks
