#pragma once

#include "server/render/simulation.h"
#include "server/store/compressed_blocks.h"
#include "stored.pb.h"

// A simulation's state as a file. Whatever is wrong with one is DATA_LOSS.

namespace gasworks {

// The size of a checkpoint's textures, before they are compressed.
int64_t StateBytes(const Simulation& simulation);

absl::Status WriteCheckpoint(Simulation& simulation, uint64_t revision, const Caller& caller,
                             const store::Sink& sink);

absl::StatusOr<stored::Checkpoint> ReadCheckpointHeader(const store::Source& source);

// Reads the rest into a new simulation of the recipe that the header's revision had.
absl::Status ReadCheckpoint(const stored::Checkpoint& header, const store::Source& source,
                            const Caller& caller, Simulation& simulation);

}  // namespace gasworks
