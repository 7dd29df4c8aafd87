#pragma once

#include "server/session/rebuild.h"
#include "server/store/compressed_blocks.h"

// The two ways to make a session's planet. Each completes `record`, inserts it in the store, and
// leaves the simulation in `planet`.

namespace gasworks {

// Blocks while the planet spins up.
absl::Status InsertFromRecipe(const Backend& backend, store::Store& store, const v1::Recipe& recipe,
                              const Caller& caller, store::Record record, RebuiltPlanet& planet);

// `file` is a saved session. Whatever is wrong with it is INVALID_ARGUMENT.
absl::Status InsertFromFile(const Backend& backend, store::Store& store, const store::Source& file,
                            const Caller& caller, store::Record record, RebuiltPlanet& planet);

// Reads `file`, and says whether it is the one that the record was restored from. True if the
// record is too old to tell.
absl::StatusOr<bool> IsFileOf(const Backend& backend, const store::Record& record,
                              const store::Source& file);

}  // namespace gasworks
